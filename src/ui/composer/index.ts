import { define } from '../element.js';
import '../menu/index.js';
import { ComposerElement } from './composer.js';

define('tessera-composer', ComposerElement);
