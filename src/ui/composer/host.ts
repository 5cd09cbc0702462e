import type { PanelContext } from '../panel-context.js';

/** What the tray and the recorder need of the composer. */
export interface ComposerHost extends HTMLElement {
  readonly context: PanelContext;
  requestUpdate(): void;
}
