// What the element loads on first use: it wires one conversation to one panel.
import type { ChatRequest } from '../conversation/chat.js';
import { isAnotherVisitor } from '../conversation/state/visitor.js';
import { signedOutSince } from '../conversation/storage/sign-out.js';
import { isRecord, type Json } from '../model/json.js';
import type { Visitor } from '../model/message.js';
import type { Dock, Host, RunningChat, Widget } from './contract.js';
import { tellOwner } from './dom.js';
import { propertyOf } from './letter-case.js';
import { Session } from './session.js';
import { Settings } from './settings.js';
import { storageKey, visitorNamedAt } from './sign-out.js';

/** A copy that is plain JSON. Throws for what has none, such as an object that holds itself. */
const copyOrThrow = (value: unknown): Json => JSON.parse(JSON.stringify(value)) as Json;

const textIn = (value: unknown): string | undefined =>
  typeof value === 'string' || typeof value === 'number' ? `${value}` : undefined;

export function startChat(host: Host, dock: Dock): RunningChat {
  const told = new Set<string>();
  const settings = new Settings(host, (message) => {
    if (told.has(message)) return;
    told.add(message);
    tellOwner(host, { message });
  });
  // Only a page that may hold a typo pays for the code that names it.
  if (
    host.getAttributeNames().some((name) => name !== 'class' && !(propertyOf(name) in host)) ||
    /^[^/]+:\d/.test(settings.get('endpoint') ?? '')
  ) {
    import('./typos.js').then(({ warnAboutTypos }) => warnAboutTypos(host, settings), console.warn);
  }
  const backend = (): unknown[] =>
    ['identity', 'endpoint', 'adapter', 'project', 'bot', 'storage', 'conversations'].map((name) =>
      settings.raw(name),
    );
  const open = (): Session => new Session(host, dock, settings);
  let connectedTo = backend();
  let key = storageKey(host);
  let session = open();

  const inTurn = (call: () => void): void => void (session.waitingCalls?.push(call) ?? call());
  const dispatch = (request: ChatRequest): void => inTurn(() => session.store.dispatch(request));
  const messenger = (): Session['messenger'] =>
    session.messenger ?? void tellOwner(host, { message: 'set conversations="many" first' });
  /** Runs a method of the element, and names the mistake when its argument does not fit. */
  const checked =
    (expected: string, run: (argument: unknown) => unknown) => (argument: unknown) => {
      try {
        if (run(argument) !== false) return;
      } catch {
        // A cycle or a BigInt: not JSON.
      }
      tellOwner(host, { message: `${expected}, but got this ${typeof argument}` });
    };

  const life = new AbortController();
  const identified: Visitor[] = [];
  const widget: Widget = {
    update() {
      if (backend().every((value, at) => value === connectedTo[at])) return session.update();
      // The page's visitor stays, unless `identity` names another or they have signed out elsewhere.
      const [identity] = connectedTo;
      const isSameUser =
        identity === settings.raw('identity') && !signedOutSince(key, visitorNamedAt(host));
      const visitors = identified.splice(0).filter(() => isSameUser);
      session.close();
      connectedTo = backend();
      key = storageKey(host);
      session = open();
      visitors.forEach(widget.identify);
    },
    send: checked('send() takes text or a JSON object', (message) => {
      const text = textIn(isRecord(message) ? (message.text ?? message.content) : message);
      if (!isRecord(message) && !text?.trim()) return false;
      const hidden =
        isRecord(message) && isRecord(message.attributes) && message.attributes.subtype === 'info';
      const utterance = isRecord(message)
        ? ({
            kind: 'payload',
            payload: copyOrThrow(message),
            text,
            hidden: hidden || !text,
          } as const)
        : ({ kind: 'text', text: text ?? '' } as const);
      inTurn(() => session.start());
      return dispatch({ type: 'say', utterance });
    }),
    // The element has copied the payload. This only refuses one that could not be stored as JSON.
    receive: checked(
      'receive() takes JSON',
      (payload) => !!JSON.stringify(payload) && dispatch({ type: 'receive', payload }),
    ),
    setDraft: checked('setDraft() takes text', (given) => {
      const text = textIn(given);
      return text !== undefined && dispatch({ type: 'draft', text });
    }),
    identify: checked('identify() takes a JSON object', (visitor) => {
      if (!isRecord(visitor)) return false;
      // The call has waited for this code, and meanwhile its visitor signed out in another tab.
      if (signedOutSince(key, visitorNamedAt(host))) return;
      const { id, name, email, data, ...rest } = visitor;
      const more = { ...rest, ...(data as object) };
      const known = { id: textIn(id), name: textIn(name), email: textIn(email) };
      const all = copyOrThrow({
        ...known,
        data: Object.keys(more).length ? more : undefined,
      }) as Visitor;
      if (identified.some((last) => isAnotherVisitor(last, all))) identified.length = 0;
      identified.push(all);
      return dispatch({ type: 'identify', visitor: all });
    }),
    reset() {
      identified.length = 0;
      session.waitingCalls?.splice(0);
      session.store.dispatch({ type: 'reset' });
    },
    newConversation: () => inTurn(() => messenger()?.newConversation()),
    openConversation: (id) => inTurn(() => messenger()?.openConversation(id)),
    async listConversations() {
      await session.joining;
      return messenger()?.listConversations();
    },
    close() {
      life.abort();
      session.close();
    },
  };
  return { widget, closed: life.signal, identified, chat: () => session.store.chat };
}

export const mount = (host: Host, dock: Dock): Widget => startChat(host, dock).widget;
