import { html, type TemplateResult } from 'lit';
import type { FormBlock } from '../../model/blocks.js';
import type { FormValues } from '../../model/outgoing.js';
import type { PanelContext } from '../panel-context.js';
import { messageContext } from '../message/message-context.js';
import css from './pre-chat.css?inline';

function introduce(values: FormValues, { store, owner }: PanelContext): void {
  const name = (values.name ?? values.userFullname) as string | undefined;
  const email = (values.email ?? values.userEmail) as string | undefined;
  const visitor = { ...store.chat.visitor, ...(name && { name }), ...(email && { email }) };
  store.dispatch({ type: 'identify', visitor });
  owner.start(values);
  if (values.firstMessage) {
    store.dispatch({ type: 'say', utterance: { kind: 'text', text: `${values.firstMessage}` } });
  }
}

/** The form that the owner asks for before a conversation starts. */
export function renderPreChat(form: FormBlock, context: PanelContext): TemplateResult {
  const id = context.store.chat.conversationId;
  const view = messageContext({ id, from: 'bot', time: 0, blocks: [] }, true, {
    ...context,
    say: (utterance) => utterance.kind === 'form' && introduce(utterance.values, context),
  });
  context.adopt(css);
  const { t } = context;
  return html`<div class="pre-chat">
    ${view.block({ ...form, title: form.title ?? t('empty'), submit: form.submit ?? t('startChat') })}
  </div>`;
}
