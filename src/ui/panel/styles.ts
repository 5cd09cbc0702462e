import composer from '../composer/composer.css?inline';
import controls from '../controls.css?inline';
import log from '../log/log.css?inline';
import theme from '../theme.css?inline';
import panel from './panel.css?inline';

/** What the panel needs before any message is drawn. */
export const styles = theme + controls + panel + log + composer;
