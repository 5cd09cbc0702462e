import type { Delivery } from '../../model/events.js';
import { Fault, rejectAsNotLoaded } from '../../model/fault.js';
import type { JsonObject } from '../../model/json.js';
import type { FormValues, Outgoing } from '../../model/outgoing.js';
import { AWAIT_MS, awaitReply, expectsReply } from '../wire.js';
import type { Broker } from './broker.js';
import { commandOf, DEPARTMENT_FIELD } from './commands.js';
import type { SessionContext } from './context.js';
import { departmentOf, filledText, messageBody, visitorOf } from './message-body.js';
import type { MessageBody } from './message-body.js';
import { firePageEvent } from './page-events.js';
import { departmentsOf } from './project.js';
import type { Receiver } from './receiver.js';
import type { StartGate } from './start-gate.js';

const withText = (outgoing: Outgoing, text: string): Outgoing => ({
  ...outgoing,
  utterance: { kind: 'text', text },
});

/** Takes what the visitor says or does to the place where Tiledesk wants it. */
export class Sender {
  constructor(
    private readonly context: SessionContext,
    private readonly broker: Broker,
    private readonly receiver: Receiver,
    private readonly gate: StartGate,
  ) {}

  async send(outgoing: Outgoing): Promise<void> {
    const { account, requestId } = this.context;
    const { utterance } = outgoing;
    const values = 'values' in utterance ? utterance.values : undefined;
    const command = commandOf(utterance.reply);
    if (utterance.kind === 'start') return this.#start(outgoing, values);
    this.#refuseIfBanned();
    switch (command?.name) {
      case undefined:
        return this.#sendMessage(outgoing);
      case 'intake':
        return this.#submitPreChat(outgoing, values, command.department);
      case 'rating': {
        const rating = { rating: values?.score, rating_message: values?.comment ?? '' };
        return void (await account.api('PATCH', `requests/${requestId}/rating`, rating));
      }
      case 'close':
        await this.gate.waitUntilOpen();
        await account.api('PUT', `requests/${requestId}/closeg`, {});
        return this.receiver.showClosed();
    }
  }

  get #participants(): string[] {
    return this.context.settings.option('participants')?.match(/[^\s,]+/g) ?? [];
  }

  /** The broker goes on taking a banned visitor's messages. */
  #refuseIfBanned(): void {
    if (this.context.record.value.banned) throw new Fault('denied', 'The visitor is banned');
  }

  async #start(outgoing: Outgoing, values?: FormValues): Promise<void> {
    const { host, settings, record, requestId } = this.context;
    if (record.value.opened || record.value.banned) return;
    if (values) record.update({ answers: values });
    const pageHasForm = !!values || settings.option('pre-chat') !== undefined;
    const question = await this.#preChatQuestion(pageHasForm);
    if (question) host.deliver({ ...question, id: `${requestId}:intake` });
    else await this.#createConversation(outgoing);
  }

  async #preChatQuestion(pageHasForm: boolean): Promise<Delivery | undefined> {
    const { settings, account } = this.context;
    const { project } = account;
    const wantsForm = !pageHasForm && !!project.widget.get('preChatForm').flag();
    const departments = departmentsOf(project, settings.option('department'));
    const choices = departments.length > 1 ? departments : [];
    if (!wantsForm && !choices.length) return undefined;
    const { preChatQuestion } = await import('./pre-chat.js').catch(rejectAsNotLoaded);
    const visitor = visitorOf(this.context);
    return preChatQuestion(project, { wantsForm, choices, visitor, lang: settings.lang });
  }

  async #submitPreChat(outgoing: Outgoing, values?: FormValues, chosen?: string): Promise<void> {
    const { host, record } = this.context;
    const { [DEPARTMENT_FIELD]: selected, ...answers } = values ?? {};
    record.update({ department: filledText(chosen ?? selected), ...(values && { answers }) });
    const known = visitorOf(this.context);
    const visitor = {
      name: filledText(answers.userFullname) ?? known.name,
      email: filledText(answers.userEmail) ?? known.email,
    };
    host.deliver({
      events: [
        { type: 'profile', visitor },
        { type: 'input', input: {} },
      ],
    });
    if (!record.value.opened) await this.#createConversation(outgoing);
    const text = filledText(answers.firstMessage);
    if (text) await this.#sendMessage(withText(outgoing, text));
  }

  /** Makes the server create the conversation, and its bot greet. */
  async #createConversation(outgoing: Outgoing): Promise<void> {
    const { settings, record, account, requestId } = this.context;
    const intent = settings.option('hidden-message');
    const body = messageBody(this.context, withText(outgoing, `/${intent?.replace(/^\//, '')}`));
    // No `tempUID`: the form's first message has the same id, and would be skipped as already sent.
    const attributes = { ...body.attributes, tempUID: undefined };
    this.#markBegun();
    this.#showTyping();
    this.gate.holdMessages();
    if (intent) {
      const hidden = { ...body, attributes: { ...attributes, subtype: 'info' } };
      await this.#postMessage(hidden, { preflight: true });
    } else {
      await account.api('POST', 'events', {
        name: 'new_conversation',
        attributes: {
          request_id: requestId,
          department: body.attributes.departmentId,
          participants: this.#participants,
          language: settings.lang,
          subtype: 'info',
          fullname: body.attributes.userFullname,
          email: body.attributes.userEmail,
          attributes,
        },
      });
    }
    record.update({ opened: true });
  }

  async #sendMessage(outgoing: Outgoing): Promise<void> {
    const { record, requestId, signal } = this.context;
    if (this.receiver.has(outgoing.id)) return;
    this.#markBegun();
    if (expectsReply(outgoing)) this.#showTyping();
    const exists = record.value.opened && (await this.gate.waitUntilOpen());
    if (signal.aborted) {
      throw new Fault('unreachable', 'The MQTT connection closed', { resend: true });
    }
    this.#refuseIfBanned();
    const message = messageBody(this.context, outgoing);
    firePageEvent('onBeforeMessageSend', { message });
    if (exists) await this.broker.sendMessage(requestId, message);
    else {
      if (!record.value.opened) this.gate.holdMessages();
      await this.#postMessage(message);
      record.update({ opened: true });
    }
    firePageEvent('onAfterMessageSend', { message });
  }

  /** Unlike the broker, this route creates a missing conversation and answers once it has stored. */
  #postMessage(body: MessageBody, more?: JsonObject): Promise<unknown> {
    const { settings, account, requestId } = this.context;
    const { type, text, metadata, attributes } = body;
    return account.api('POST', `requests/${requestId}/messages`, {
      ...{ type, text, metadata, attributes, ...more },
      senderFullname: body.sender_fullname,
      departmentid: attributes.departmentId,
      participants: this.#participants,
      language: settings.lang,
    });
  }

  /** Stored before the server hears, so that a reload in between still reads the history. */
  #markBegun(): void {
    const { record, requestId } = this.context;
    if (record.value.begun) return;
    const bot = this.#participants.length
      ? this.#participants.some((id) => id.startsWith('bot_'))
      : departmentOf(this.context)?.hasBot;
    record.update({ begun: true, bot });
    this.receiver.showControls();
    firePageEvent('onNewConversation', { newConvId: requestId });
  }

  /** Tiledesk transmits no typing, so dots show whenever a bot is about to answer. */
  #showTyping(): void {
    if (this.context.record.value.bot) awaitReply(this.context.host, AWAIT_MS);
  }
}
