import { App } from './app.js';
import { DesignView } from './design-view.js';
import { Designer } from './designer.js';
import { Editor } from './editor.js';
import { Gallery } from './gallery.js';
import { MessageView } from './message-view.js';
import { Preview } from './preview.js';
import { WireLog } from './wire-log.js';

customElements.define('playground-designer', Designer);
customElements.define('playground-editor', Editor);
customElements.define('playground-gallery', Gallery);
customElements.define('playground-preview', Preview);
customElements.define('playground-wire', WireLog);
customElements.define('playground-message', MessageView);
customElements.define('playground-design', DesignView);
customElements.define('playground-app', App);
