import { define } from '../element.js';
import { HeaderElement } from './header.js';

define('tessera-header', HeaderElement);
