import type { PanelContext } from '../ui/panel-context.js';
import { adopt } from '../ui/sheets.js';
import css from './badge.css?inline';

/** Shows the unread count on the launcher, or with 0 removes it. */
export function showBadge(launcher: HTMLElement, count: number, context: PanelContext): void {
  launcher.querySelector('span')?.remove();
  launcher.title = count ? context.t('unread', { count }) : '';
  if (!count) return;
  const badge = launcher.appendChild(document.createElement('span'));
  badge.part.add('badge');
  badge.textContent = count > 99 ? '99+' : count.toLocaleString(context.locale);
  adopt(launcher.getRootNode() as ShadowRoot, css);
}
