import { define } from '../element.js';
import '../menu/index.js';
import { HeaderElement } from './header.js';

define('tessera-header', HeaderElement);
