import { html, type TemplateResult } from 'lit';
import type { FormBlock, FormField } from '../../model/blocks.js';
import type { Visitor } from '../../model/message.js';
import type { FormValues } from '../../model/outgoing.js';
import type { PanelContext } from '../panel-context.js';
import { messageContext } from '../message/message-context.js';
import css from './pre-chat.css?inline';

/** What a bare `pre-chat` asks. */
const nameAndEmail: FormBlock = {
  kind: 'form',
  fields: [
    { name: 'name', type: 'text', label: { term: 'name' }, required: true },
    { name: 'email', type: 'email', label: { term: 'email' }, required: true },
  ],
  // Its answers go with the opening message, so no dialect encodes them.
  reply: { dialect: '' },
};

/** What a field says of the visitor, if anything. */
const visitorKey = ({ name, identifies }: FormField): FormField['identifies'] =>
  name === 'name' || name === 'email' ? name : identifies;

/** A field with what the page has said through `identify()`. Only the visitor can tick a box. */
function prefilled(field: FormField, visitor: Visitor): FormField {
  const key = visitorKey(field);
  const known = (key && visitor[key]) ?? visitor.data?.[field.name];
  const fits =
    field.type !== 'checkbox' && (typeof known === 'string' || typeof known === 'number');
  return fits ? { ...field, value: String(known) } : field;
}

function startChat(form: FormBlock, values: FormValues, { store, owner }: PanelContext): void {
  const visitor: { name?: string; email?: string } = {};
  for (const field of form.fields) {
    const key = visitorKey(field);
    if (key && values[field.name]) visitor[key] ??= String(values[field.name]);
  }
  store.dispatch({ type: 'introduce', visitor });
  owner.start(values);
  if (values.firstMessage) {
    store.dispatch({ type: 'say', utterance: { kind: 'text', text: `${values.firstMessage}` } });
  }
}

/** The form that the owner asks for before a conversation starts. */
export function renderPreChat(asked: FormBlock | true, context: PanelContext): TemplateResult {
  const form = asked === true ? nameAndEmail : asked;
  const { t, store } = context;
  const { conversationId, visitor } = store.chat;
  const block: FormBlock = {
    ...form,
    title: form.title ?? t('empty'),
    submit: form.submit ?? t('startChat'),
    fields: form.fields.map((field) => prefilled(field, visitor)),
  };
  // The form belongs to no message. This one gives it a draft, and a fresh start after a reset.
  const message = { id: conversationId, from: 'bot', time: 0, blocks: [block] } as const;
  const formContext = messageContext(message, true, {
    ...context,
    say: (utterance) => utterance.kind === 'form' && startChat(form, utterance.values, context),
  });
  context.adopt(css);
  return html`<div class="pre-chat">${formContext.block(block)}</div>`;
}
