import { html, nothing } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { until } from 'lit/directives/until.js';
import type { PassBlock } from '../../../model/blocks.js';
import { icon } from '../../icon.js';
import { arrowOut } from '../../icons.js';
import type { MessageContext } from '../../render-context.js';
import { renderFacts } from '../facts.js';
import { inAirportTime } from '../format.js';
import { line, withStyles, thumbnail } from '../common.js';
import css from './commerce.css?inline';

const plane = 'M15 10h4.5a2 2 0 0 1 0 4H15l-4 7H9l2-7H6l-2 2H2.5L4 12 2.5 8H4l2 2h5L9 3h2z';

function renderCode(code: NonNullable<PassBlock['code']>, context: MessageContext): unknown {
  const label = context.t('scanCode');
  if ('image' in code) {
    // Always a link: a scanner needs the picture large, and it may not have loaded here.
    return html`<a
      class="pass-code"
      href=${code.image}
      target="_blank"
      rel="noopener noreferrer"
      aria-label=${label}
      title=${context.t('newTab')}
    >
      ${thumbnail(code.image, context, { placeholder: html`${context.t('open')}${icon(arrowOut, 'flips')}` })}
    </a>`;
  }
  const drawn = (): Promise<unknown> =>
    import('./qr.js')
      .then(({ renderQr }) => renderQr(code.text, label))
      .catch(() => line('pass-text', code.text));
  return html`<div class="pass-code">${guard([code.text, label], () => until(drawn()))}</div>`;
}

function renderPlace({ code, city }: PassBlock['from']): unknown {
  return html`<div><span class="pass-airport">${code}</span><bdi>${city}</bdi></div>`;
}

export const renderPass = withStyles<'pass'>(css, ({ logo, from, to, facts, code }, context) => {
  const local = facts.map((fact) => inAirportTime(fact, context.locale));
  return html`<div class="box pass">
    <div class="pass-head">
      <div class="pass-title">
        ${logo ? thumbnail(logo, context, { placeholder: icon(plane, 'flips') }) : nothing}${context.t('boardingPass')}
      </div>
      <div class="pass-route">${renderPlace(from)}${icon(plane, 'flips')}${renderPlace(to)}</div>
    </div>
    ${renderFacts(local, context, 'pass-facts')}
    ${code ? html`<div class="pass-stub">${renderCode(code, context)}</div>` : nothing}
  </div>`;
});
