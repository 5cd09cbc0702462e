import { TesseraComposer } from './composer/composer.js';
import composerCss from './composer/composer.css?inline';
import controlsCss from './controls.css?inline';
import { define } from './element.js';
import { TesseraLog } from './log/log.js';
import logCss from './log/log.css?inline';
import { TesseraPanel } from './panel/panel.js';
import panelCss from './panel/panel.css?inline';
import { adopt } from './sheets.js';
import themeCss from './theme.css?inline';

/** Defines the panel's elements, styles `root` for them, and makes a panel to put in it. */
export function createPanel(root: ShadowRoot): TesseraPanel {
  define('tessera-log', TesseraLog);
  define('tessera-composer', TesseraComposer);
  define('tessera-panel', TesseraPanel);
  adopt(root, themeCss + controlsCss + panelCss + logCss + composerCss);
  return document.createElement('tessera-panel') as TesseraPanel;
}
