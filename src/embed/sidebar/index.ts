import { define } from '../../ui/element.js';
import { adopt } from '../../ui/sheets.js';
import { en, type Strings } from '../../ui/strings/en.js';
import css from './sidebar.css?inline';
import { SidebarElement } from './sidebar.js';

define('tessera-sidebar', SidebarElement);

/** Turns the floating panel into a sidebar, for as long as `mode` says so. */
export function showSidebar(host: Element, strings: Partial<Strings>, locale: string): void {
  const root = host.shadowRoot as ShadowRoot;
  const found = root.querySelector('.sidebar');
  const sidebar = found instanceof SidebarElement ? found : new SidebarElement();
  sidebar.className = 'sidebar';
  sidebar.label = strings.resize ?? en.resize;
  sidebar.lang = locale;
  adopt(root, css);
  if (sidebar === found) return;
  // One that an earlier build left.
  found?.remove();
  root.getElementById('dock')?.append(sidebar);
}
