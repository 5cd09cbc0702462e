import { define } from '../element.js';
import '../message/index.js';
import { LogElement } from './log.js';

define('tessera-log', LogElement);
