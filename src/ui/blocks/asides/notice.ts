import { labelText } from '../../strings/translate.js';
import { line, styled } from '../parts.js';
import css from './asides.css?inline';

/** The system's notices are centred. Anyone else's stands where the message would. */
export const renderNotice = styled<'notice'>(css, ({ label }, { t, message }) =>
  line(
    message.from === 'system' ? 'notice block-small' : 'notice-bubble block-text',
    labelText(label, t),
  ),
);
