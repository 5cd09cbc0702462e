import composer from '../composer/composer.css?inline';
import controls from '../controls.css?inline';
import header from '../header/header.css?inline';
import log from '../log/log.css?inline';
import message from '../message/message.css?inline';
import theme from '../theme.css?inline';
import panel from './panel.css?inline';

/** The styles of every element that loads with the panel, as one sheet in a fixed order. */
export const styles = [theme, controls, panel, header, log, message, composer].join('');
