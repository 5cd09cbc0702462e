import { html, nothing } from 'lit';
import type { Intent } from '../../../model/buttons.js';
import { renderButton } from '../../buttons.js';
import { icon } from '../../icon.js';
import type { MessageContext } from '../../render-context.js';
import { renderFacts } from '../facts.js';
import { line, withStyles, thumbnail } from '../common.js';
import css from './cards.css?inline';

const person = 'M12 12a4 4 0 1 0 0-8 4 4 0 0 0 0 8m-7 8a7 5 0 0 1 14 0';
const icons = {
  phone:
    'M5 4h4l2 5-2.5 1.5a11 11 0 0 0 5 5L15 13l5 2v4a2 2 0 0 1-2 2A16 16 0 0 1 3 6a2 2 0 0 1 2-2',
  email: 'M5 5h14a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2M3 8l9 6 9-6',
};

function renderContactLink(
  kind: keyof typeof icons,
  label: string,
  intent: Intent,
  context: MessageContext,
): unknown {
  const content = html`${icon(icons[kind])}<span class="visually-hidden">${context.t(kind)}</span>
    <span dir="ltr">${label}</span>`;
  return renderButton({ label, intent }, context, 'box-action contact-link', content);
}

/** Encoded, so that an "address" cannot add a subject, a body or other recipients. */
function mailTo(address: string): Intent {
  const url = `mailto:${encodeURIComponent(address.trim()).replace('%40', '@')}`;
  return { kind: 'open', url, target: 'page' };
}

export const renderContact = withStyles<'contact'>(
  css,
  ({ name, photo, phones, emails, facts }, context) =>
    html`<div class="box">
      <div class="box-body contact">
        ${thumbnail(photo, context, { placeholder: icon(person) })}${line('block-title', name)}
      </div>
      ${facts?.length ? html`<div class="contact-facts">${renderFacts(facts, context)}</div>` : nothing}
      ${phones.map((number) => renderContactLink('phone', number, { kind: 'call', number }, context))}
      ${emails.map((address) => renderContactLink('email', address, mailTo(address), context))}
    </div>`,
);
