import { readAnswerTo, type AnswerTo } from '../dialects/answer-to.js';
import { readEcho, writeEcho } from '../dialects/echo.js';
import { Field } from '../dialects/field.js';
import type { ListedConversation } from '../model/adapter.js';
import type { Block } from '../model/blocks.js';
import type { ChatEvent, Delivery, Incoming } from '../model/events.js';
import { Fault } from '../model/fault.js';
import { randomId } from '../model/id.js';
import { isRecord, type JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Message } from '../model/message.js';
import type { Outgoing, Utterance } from '../model/outgoing.js';
import { visitorBlocks } from '../model/visitor-blocks.js';
import { namedByServer } from './hello.js';
import { frameFault } from './status.js';
import type { Frame, GreetedWire } from './wire-types.js';

const ANSWER_MS = 15_000;

/** Says that messages are gone here. Its id makes it show once for each place. */
function gapNotice(place: string | null): ChatEvent {
  const blocks = [{ kind: 'notice', label: { term: 'gap' } } as const];
  return { type: 'message', message: { id: `gap:${place}`, from: 'system', blocks } };
}

/** A finished stream as one message, since `prepend` takes no pieces. Other events stay as they are. */
function joinStream(events: readonly ChatEvent[]): ChatEvent[] {
  const joined: ChatEvent[] = [];
  let blocks: readonly Block[] = [];
  let author: Partial<Incoming> = {};
  for (const event of events) {
    if (event.type === 'delta') {
      author = { name: event.name, generated: event.generated };
      blocks = [...blocks, { kind: 'text', text: event.text }];
    } else if (event.type === 'block') blocks = [...blocks, event.block];
    else if (event.type === 'replace') ({ blocks } = event);
    else if (event.type !== 'done') joined.push(event);
    else if (blocks.length || event.buttons) {
      const { id, buttons, fault, stopped } = event;
      joined.push({ type: 'message', message: { ...author, id, blocks, buttons, fault, stopped } });
    }
  }
  return events.some(({ type }) => type === 'done') ? joined : [...events];
}

/** A server reads Tiledesk's format by itself, but keeps a form's answers only with an `echo`. */
function echoOf(utterance: Utterance): JsonObject | undefined {
  const isTiledesk = (utterance.reply?.dialect ?? 'tiledesk') === 'tiledesk';
  if (isTiledesk && utterance.kind !== 'payload' && utterance.kind !== 'form') return undefined;
  return utterance.hidden || utterance.sensitive ? {} : writeEcho(utterance);
}

function answerOf(
  { utterance, form }: Outgoing,
  messages: readonly Message[],
): AnswerTo | undefined {
  if (form) return { id: form };
  if (utterance.kind !== 'choice' || utterance.sensitive) return undefined;
  const choice = utterance.text;
  const asked = messages.findLast(({ answered }) => answered === choice);
  return asked && { id: asked.id, choice };
}

/** What a server keeps or has lost of a conversation, as docs/server-frames.md describes it. */
export class ServerHistory {
  readonly #wire: GreetedWire;
  /** Those who wait for the answer to a request, by its id. */
  readonly #requests = new Map<string, (answer: Frame) => void>();
  /** The cursor of the next older page. */
  #before?: string;
  /** The answers in the pages so far, since their questions may be in an older page. */
  readonly #answers: ChatEvent[] = [];

  constructor(wire: GreetedWire) {
    this.#wire = wire;
    // The browser stores only the newest page, so after a reload paging starts behind that again.
    this.#turnPage(new Field(wire.host.recall()));
  }

  /** What the server needs to show a message on the user's other devices. */
  fieldsFor(outgoing: Outgoing): JsonObject {
    const { hello, host } = this.#wire;
    if (!hello?.history) return {};
    const [echo, answerTo] = [echoOf(outgoing.utterance), answerOf(outgoing, host.messages())];
    return { ...(echo && { echo }), ...(answerTo && { answerTo }) };
  }

  /** Shows what the user wrote on another device. */
  showVisitor(frame: Frame): void {
    this.#wire.host.deliver(this.#readVisitor(new Field(frame)));
  }

  /** Shows the page of history in a `resumed` frame. */
  async showNewest(frame: Frame): Promise<void> {
    const page = new Field(frame).get('history');
    for (const delivery of await this.#readPage(page)) this.#wire.host.deliver(delivery);
    this.#turnPage(page);
    this.#wire.host.remember({ ...this.#wire.hello, earlier: this.#before });
  }

  /** Returns whether a request was waiting for this frame. */
  takeAnswer(id: string, frame: Frame): boolean {
    this.#requests.get(id)?.(frame);
    return this.#requests.has(id);
  }

  /** Marks what a `resumed` frame says that the server no longer has. */
  showLosses(frame: Frame): void {
    const { host } = this.#wire;
    const events = new Field(frame)
      .get('missing')
      .items()
      .map((id): ChatEvent => ({
        type: 'receipt',
        id: id.text() ?? '',
        state: 'failed',
        fault: 'server',
      }));
    if (events.length) {
      host.deliver({ events: [...events, { type: 'typing', on: false }] });
      host.report(new Fault('server', 'The server no longer has a message that it had confirmed'));
    }
    if (frame.gap) host.deliver({ events: [gapNotice(host.cursor())] });
  }

  async earlier(): Promise<void> {
    const before = this.#before;
    if (before === undefined) return;
    const page = (await this.#ask({ control: 'history', before })).get('history');
    const deliveries = await this.#readPage(page);
    if (before !== this.#before) return;
    this.#wire.host.prepend(deliveries);
    if (this.#answers.length) this.#wire.host.deliver({ events: [...this.#answers] });
    this.#turnPage(page);
  }

  async list(): Promise<ListedConversation[]> {
    const { hello } = this.#wire;
    if (!hello?.list) return [];
    // Over HTTP, the adapter of a listed conversation could not listen before it had sent something.
    this.#wire.host.setAbilities({ sharedRecord: { ...hello } });
    const answer = await this.#ask({ control: 'list' });
    return answer
      .get('conversations')
      .items(limits.payloads)
      .flatMap((item) => {
        const [id, title, preview] = ['id', 'title', 'preview'].map((key) => item.get(key).text());
        if (!id) return [];
        namedByServer.set(id, hello);
        const [time = 0, ended] = [item.get('time').number(), item.get('ended').flag()];
        return { id, title, preview, time, ended };
      });
  }

  #turnPage(page: Field): void {
    this.#before = page.get('earlier').text();
    this.#wire.host.setAbilities({ earlier: this.#before !== undefined });
  }

  /** A message that was written here only moves the cursor. Its status is this device's to keep. */
  #readVisitor(frame: Field): Delivery {
    const id = frame.get('messageId').text();
    const shown = readEcho(frame);
    const known = this.#wire.host.messages().findLast((message) => message.id === id);
    const message =
      shown &&
      ({
        id,
        from: 'visitor',
        time: frame.get('time').number(),
        blocks: visitorBlocks(shown),
      } as const);
    const events: ChatEvent[] = message && !known ? [{ type: 'message', message }] : [];
    const answerTo = readAnswerTo(frame);
    if (answerTo) {
      const answer = {
        type: 'answered',
        id: answerTo.id,
        answered: answerTo.choice ?? '',
      } as const;
      this.#answers.push(answer);
      events.push(answer);
    }
    return { id: frame.get('id').text(), events };
  }

  async #readPayload(payload: Field): Promise<Delivery[]> {
    const kind = payload.get('control').word();
    if (kind === 'visitor') return [this.#readVisitor(payload)];
    if (kind !== 'error' || !isRecord(payload.value)) return this.#wire.host.decode(payload.value);
    const id = payload.get('id').text() ?? '';
    const fault = frameFault(payload.value).code;
    return [{ id, events: [{ type: 'receipt', id, state: 'failed', fault }] }];
  }

  async #readPage(page: Field): Promise<Delivery[]> {
    const deliveries: Delivery[] = page.get('gap').flag()
      ? [{ events: [gapNotice(null)], past: true }]
      : [];
    for (const item of page.get('items').items(limits.payloads)) {
      const time = item.get('time').number();
      const dated = (event: ChatEvent): ChatEvent =>
        event.type === 'message'
          ? { ...event, message: { ...event.message, time: event.message.time ?? time } }
          : event;
      for (const { id, events } of await this.#readPayload(item.get('payload'))) {
        deliveries.push({ id, events: joinStream(events).map(dated), past: true });
      }
    }
    return deliveries;
  }

  async #ask(request: JsonObject): Promise<Field> {
    const wire = this.#wire;
    const id = randomId();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const answer = await new Promise<Frame>((resolve, reject) => {
      this.#requests.set(id, resolve);
      timer = setTimeout(
        reject,
        ANSWER_MS,
        new Fault('timeout', 'The server did not answer a request'),
      );
      wire.transmit({ ...request, id, conversationId: wire.host.conversationId }).catch(reject);
    }).finally(() => {
      this.#requests.delete(id);
      clearTimeout(timer);
    });
    if (answer.control === 'error') throw frameFault(answer);
    return new Field(answer);
  }
}
