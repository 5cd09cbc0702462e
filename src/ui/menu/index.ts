import { define } from '../element.js';
import { BotMenuElement } from './bot-menu.js';
import { MenuElement } from './menu.js';

export { renderOptionsMenu } from './options-menu.js';

define('tessera-menu', MenuElement);
define('tessera-bot-menu', BotMenuElement);
