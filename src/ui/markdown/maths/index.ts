import { html, nothing } from 'lit';
import type { Drawing } from '../drawing.js';
import { growingText } from '../growing-text.js';
import type { ChatToken } from '../tokens.js';
import css from './maths.css?inline';

export { syntax } from './syntax.js';

/** The library is large, so it waits for a text that surely has a formula. */
const loadTypesetter = (): Promise<typeof import('./typeset.js')> => import('./typeset.js');

export function render(token: ChatToken, drawing: Drawing): unknown {
  if (token.type !== 'maths') return;
  drawing.adopt(css);
  return (
    drawing.use(loadTypesetter)?.typeset(token, drawing) ??
    // prettier-ignore
    html`<span class=${token.display ? 'maths' : nothing} dir="ltr">${growingText(token.text)}</span>`
  );
}
