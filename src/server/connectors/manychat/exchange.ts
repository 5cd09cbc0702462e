import { allDialects } from '../../../dialects/all.js';
import { entryOf, formOf, jsonOf, wordsOf } from '../../../dialects/common/platform.js';
import { Field } from '../../../dialects/field.js';
import { readActions } from '../../../dialects/manychat/actions.js';
import { decodePayload } from '../../../dialects/payloads.js';
import { Fault } from '../../../model/fault.js';
import { isRecord, type JsonObject } from '../../../model/json.js';
import type { Reply, Turn, VisitorMessage } from '../../conversation.js';
import { daySeconds } from '../../durations.js';
import { holdsSecret } from '../../secrets.js';
import { logProblems, readJson } from '../common/answers.js';
import { State } from '../common/state.js';
import { utteranceOf } from '../common/utterance.js';
import { claimsOf, lastClaims } from '../common/visitor.js';
import type { ConnectorHost } from '../connector.js';
import { splitContent } from './block.js';
import { requestOf } from './request.js';
import { applyChanges, newProfile, subscriberOf, variablesOf, type Profile } from './subscriber.js';

const mostSteps = 10;
/** The buttons that stay pressable in one conversation. Past it the oldest go. */
const mostButtons = 1000;

export interface Setup {
  readonly dialect: 'manychat' | 'absolutchat';
  readonly version: string;
  /** The request of the dynamic block that opens the chat and answers free text. */
  readonly entry: JsonObject;
  readonly targets: JsonObject;
  readonly host: ConnectorHost;
}

type Stored = {
  profile: Profile;
  callback: { request: JsonObject; expires: number };
  refs: string[];
  [button: `button/${string}`]: JsonObject;
};

/** Does what the platform would do with one message of a visitor. */
export class Exchange {
  private readonly state: State<Stored>;
  private steps = 0;
  /** Whether a block has set a callback for the next text. */
  private listens = false;
  /** What the visitor said, when it is secret. This turn's requests have it, and the store does not. */
  private unstored?: Pick<Profile, 'lastText' | 'lastForm'>;

  constructor(
    private readonly setup: Setup,
    private readonly message: VisitorMessage,
    private readonly turn: Turn,
  ) {
    this.state = new State(turn, 'manychat');
  }

  async run(): Promise<void> {
    const { state, message, turn } = this;
    if (!(await state.get('profile'))) await state.set('profile', newProfile());
    await state.checkpoint(message.id, ['profile', 'callback']);
    await claimsOf(message, turn);
    await (message.version === undefined ? this.hear() : this.press());
  }

  private async hear(): Promise<void> {
    const { state, setup } = this;
    const utterance = await utteranceOf(this.message, setup.host);
    const lastText = utterance.kind === 'start' ? null : wordsOf(utterance);
    const form = formOf(utterance);
    const said = { lastText, ...(form && { lastForm: form }) };
    if (holdsSecret(this.message)) this.unstored = said;
    await this.update((profile) => ({
      ...profile,
      ...(this.unstored ? { lastText: null } : said),
    }));
    const callback = await state.get('callback');
    const waiting = callback && lastText !== null && Date.now() < callback.expires;
    await this.show(await this.call(new Field(waiting ? callback.request : setup.entry)));
    // Cleared only after success, so that after a failure the visitor can answer again.
    if (callback && !this.listens) await state.set('callback', undefined);
  }

  /** Nothing but the ref is taken from the browser. */
  private async press(): Promise<void> {
    const ref = new Field(this.message).get('ref').text();
    const button = new Field(ref && (await this.state.get(`button/${ref}`)));
    if (!button.present) throw new Fault('server', 'The button is not one that the bot offered.');
    await this.act(button);
    const type = button.get('type').word();
    if (type === 'dynamic_block_callback') await this.show(await this.call(button));
    else if (type !== 'url') await this.go(button);
  }

  /** Follows a node, flow or buy button, or a `goto`. */
  private async go(step: Field): Promise<void> {
    const { setup, message, turn } = this;
    const target = step.get('target').text();
    const known = entryOf(setup.targets, target);
    if (typeof known === 'string') {
      return this.show(await this.call(new Field({ ...setup.entry, url: known })));
    }
    if (known) return this.show(new Field({ version: setup.version, content: known }));
    const passed = {
      id: message.id,
      conversationId: turn.id,
      type: step.get('type').word(),
      text: step.get('caption').text(),
      target,
      product: jsonOf(step.get('product')),
      customer: jsonOf(step.get('customer')),
      success_target: step.get('success_target').text(),
      subscriber: await this.subscriber(),
    };
    const filtered = { ...turn, signal: turn.signal, send: (reply: Reply) => this.relay(reply) };
    if (await setup.host.pass(passed, filtered)) return;
    const cause = target
      ? `"${target}" is not in bot.targets, and there is no handler.`
      : 'A buy button needs a handler.';
    throw new Fault('server', cause);
  }

  /** Sends the handler's reply. Its dynamic blocks are treated as the bot's are. */
  private async relay(reply: Reply): Promise<void> {
    if (Array.isArray(reply)) {
      for (const item of reply as Reply[]) await this.relay(item);
    } else if (isBlock(reply)) {
      await this.show(new Field(reply));
    } else if (reply) {
      const streamed = typeof reply === 'object' && Symbol.asyncIterator in reply;
      await this.turn.send(streamed ? this.sift(reply) : reply);
    }
  }

  private async *sift(pieces: AsyncIterable<Reply>): AsyncGenerator<Reply> {
    for await (const piece of pieces) {
      if (Array.isArray(piece) || isBlock(piece)) await this.relay(piece);
      else yield piece;
    }
  }

  private async call(described: Field): Promise<Field> {
    const [url, options] = requestOf(described, variablesOf(await this.subscriber()));
    const signal = this.turn.signal;
    const body = await readJson(await this.setup.host.fetch(url, { ...options, signal }));
    if (!body.present || body.get('content').present) return body;
    throw new Fault('server', 'The body is not a dynamic block: it has no content.');
  }

  private async show(block: Field): Promise<void> {
    const { setup, turn } = this;
    if (!block.present) return;
    const { events, problems = [] } = decodePayload(block, allDialects[setup.dialect], {});
    const content = block.get('content').object();
    const goto = content.get('goto');
    const split = splitContent(content, (await this.act(content)).salt);
    await this.keep(split.buttons);
    await this.listen(content.get('external_message_callback').object());
    logProblems(
      setup.host.log,
      turn,
      problems.filter(({ path }) => path !== goto.path),
    );
    if (events.some(({ type }) => type === 'message')) {
      await turn.send({ version: setup.version, content: split.content });
    }
    if (!goto.present) return;
    if (++this.steps > mostSteps)
      throw new Fault('server', `More than ${mostSteps} gotos in a row.`);
    await this.go(new Field({ type: 'goto', target: goto.text() }));
  }

  private async listen(callback: Field): Promise<void> {
    if (!callback.present) return;
    const url = callback.get('url');
    if (!url.present) return url.report('missing, so the callback is ignored');
    const seconds = Math.min(callback.get('timeout').number() ?? daySeconds, daySeconds);
    const request = callback.value as JsonObject;
    await this.state.set('callback', { request, expires: Date.now() + seconds * 1000 });
    this.listens = true;
  }

  private async keep(buttons: ReadonlyMap<string, JsonObject>): Promise<void> {
    if (!buttons.size) return;
    const { state } = this;
    const older = ((await state.get('refs')) ?? []).filter((ref) => !buttons.has(ref));
    const dropped = older.splice(0, Math.max(0, older.length + buttons.size - mostButtons));
    await Promise.all([
      ...dropped.map((ref) => state.set(`button/${ref}`, undefined)),
      ...[...buttons].map(([ref, button]) => state.set(`button/${ref}`, button)),
      state.set('refs', [...older, ...buttons.keys()]),
    ]);
  }

  private act(holder: Field): Promise<Profile> {
    const changes = readActions(holder.get('actions').items());
    return this.update((profile) => (changes.length ? applyChanges(profile, changes) : profile));
  }

  private async update(change = (profile: Profile): Profile => profile): Promise<Profile> {
    const before = await this.state.get('profile');
    const after = change(before ?? newProfile());
    if (after !== before) await this.state.set('profile', after);
    return after;
  }

  private async subscriber(): Promise<JsonObject> {
    const profile = { ...(await this.update()), ...this.unstored };
    return subscriberOf(profile, await lastClaims(this.turn), this.setup.version);
  }
}

function isBlock(reply: Reply): boolean {
  const field = new Field(reply);
  const content = field.get('content').parsed();
  return (
    isRecord(content.value) && (field.get('version').present || content.get('messages').present)
  );
}
