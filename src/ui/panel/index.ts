import '../composer/index.js';
import { define } from '../element.js';
import '../header/index.js';
import '../log/index.js';
import { PanelElement } from './panel.js';

define('tessera-panel', PanelElement);

/** By its tag, because another copy of the widget may have defined it first. */
export const createPanel = (): PanelElement =>
  document.createElement('tessera-panel') as PanelElement;
