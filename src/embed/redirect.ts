import type { Effect } from '../conversation/chat.js';
import type { PanelContext } from '../ui/panel-context.js';

/** A bot's redirect. */
export function redirect(
  { url, target }: Extract<Effect, { type: 'navigate' }>,
  context: PanelContext,
): void {
  if (target === 'viewer') return context.openViewer({ kind: 'page', url, title: '' });
  // A redirect is a request that needs no click, so outside `media-origins` it becomes a link.
  const allowed = context.mayLoad(url);
  if (allowed && target === 'page') return location.assign(url);
  // `noopener` would hide whether a pop-up blocker stepped in.
  const tab = allowed && open(url);
  if (tab) tab.opener = null;
  else {
    const buttons = [{ type: 'url', value: context.t('open'), link: url }];
    context.store.dispatch({
      type: 'receive',
      payload: { attributes: { attachment: { buttons } } },
    });
  }
}
