import { html, nothing } from 'lit';
import type { StepBlock } from '../../../model/blocks.js';
import { isRecord, parseJson } from '../../../model/json.js';
import type { MessageContext } from '../../render-context.js';
import css from './approval.css?inline';
import { stepTitle } from './step-title.js';

/** Deeper values show as JSON, since each level takes room from the next. */
const MOST_LEVELS = 3;

/** Characters that show as nothing, or reorder others, are spelt out: the visitor must see all. */
const escapeInvisible = (text: string): string =>
  text.replace(
    /[\u200b\u202a-\u202e\u2060-\u2069\ufeff\u{e0000}-\u{e007f}]/gu,
    (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`,
  );

function renderValue(value: unknown, level: number): unknown {
  const entries = typeof value === 'object' && value ? Object.entries(value) : [];
  if (!entries.length || level >= MOST_LEVELS) {
    const text = typeof value === 'string' && value ? value : JSON.stringify(value);
    return html`<bdi class="argument">${escapeInvisible(text)}</bdi>`;
  }
  if (!isRecord(value)) {
    return html`<ul>
      ${entries.map(([, item]) => html`<li>${renderValue(item, level + 1)}</li>`)}
    </ul>`;
  }
  return html`<dl>
    ${entries.map(
      ([name, item]) =>
        html`<dt><bdi>${escapeInvisible(name)}</bdi></dt>
          <dd>${renderValue(item, level + 1)}</dd>`,
    )}
  </dl>`;
}

/** Asks about one call, with all of its arguments on show. */
export function renderApproval(step: StepBlock, context: MessageContext): unknown {
  const { t, message, store } = context;
  const input = parseJson(step.text) ?? step.text;
  const isEmpty = !input || (isRecord(input) && !Object.keys(input).length);
  const question = t('approve', { name: stepTitle(step) });
  const press = ({ currentTarget }: MouseEvent, type: 'allow' | 'decline'): void => {
    // The focus goes to the next question and not to its Allow, which a second Enter would press.
    const own = (currentTarget as Element).closest('.approval');
    const all = own?.closest('.message')?.querySelectorAll<HTMLElement>('.approval') ?? [];
    [...all].find((other) => other !== own)?.focus();
    store.dispatch({ type: 'call', id: message.id, step: step.id, update: { type } });
  };
  const answer = (type: 'allow' | 'decline', className: string): unknown =>
    html`<button
      type="button"
      part="button"
      class=${className}
      @click=${(event: MouseEvent) => press(event, type)}
    >
      ${t(type)}
    </button>`;
  context.adopt(css);
  return html`<div class="approval" role="group" tabindex="-1" aria-label=${question}>
    <p>${question}</p>
    ${isEmpty ? nothing : html`<div class="arguments" translate="no">${renderValue(input, 0)}</div>`}
    <div class="pills">${answer('allow', 'primary')}${answer('decline', 'pill')}</div>
  </div>`;
}
