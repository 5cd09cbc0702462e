import { define } from '../element.js';
import { ViewerElement } from './viewer.js';

define('tessera-viewer', ViewerElement);
