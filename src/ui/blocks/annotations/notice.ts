import { labelText } from '../../strings/translate.js';
import { line, withStyles } from '../common.js';
import css from './annotations.css?inline';

/** The system's notices are centred. The bot's and the visitor's take the place of a bubble. */
export const renderNotice = withStyles<'notice'>(css, ({ label }, { t, message }) =>
  line(
    message.from === 'system' ? 'notice block-small' : 'notice-bubble block-text',
    labelText(label, t),
  ),
);
