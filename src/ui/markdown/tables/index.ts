import { html, nothing, type TemplateResult } from 'lit';
import type { Tokens } from 'marked';
import type { Drawing } from '../drawing.js';
import type { ChatToken } from '../tokens.js';
import css from './tables.css?inline';

export { syntax } from './syntax.js';

/** A cell with more characters than this may wrap. */
const SHORT_CELL = 20;

export function render(token: ChatToken, drawing: Drawing): unknown {
  if (token.type !== 'table') return;
  drawing.adopt(css);
  const { header, rows } = token;
  const columns = rows.reduce((most, { length }) => Math.max(most, length), header.length);
  const cell = ({ header, align, text, tokens }: Tokens.TableCell): TemplateResult => {
    const classes = [align, text.length > SHORT_CELL && 'long'].filter(Boolean).join(' ');
    // prettier-ignore
    return header && text
      ? html`<th class=${classes || nothing}>${drawing.draw(tokens)}</th>`
      : html`<td class=${classes || nothing}>${drawing.draw(tokens)}</td>`;
  };
  // One cell fills a short row, however many it lacks.
  const row = (cells: Tokens.TableCell[]): TemplateResult =>
    // prettier-ignore
    html`<tr>${cells.map(cell)}${cells.length < columns ? html`<td colspan=${columns - cells.length}></td>` : nothing}</tr>`;
  // prettier-ignore
  return html`<div class="table" tabindex="0" role="group" aria-label=${drawing.t('table')}><table><thead>${row(header)}</thead><tbody>${rows.map(row)}</tbody></table></div>`;
}
