import { define } from '../element.js';
import { MessageElement } from './message.js';

define('tessera-message', MessageElement);
