import { define } from '../element.js';
import { ComposerElement } from './composer.js';

define('tessera-composer', ComposerElement);
