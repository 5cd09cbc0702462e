import { randomUUID } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { visitOverSocket } from '../../../support/relay.js';
import { choice, frameOf, read } from '../wire.js';

/** Closes a stand-in when the test ends. */
export async function using(starting) {
  const bot = await starting;
  onTestFinished(() => bot.close());
  return bot;
}

/** A visitor who reads and writes with the widget's own dialects. */
export async function visit(url: string, { conversationId = randomUUID(), after, ...who } = {}) {
  const socket = await visitOverSocket(url, { conversationId, after });
  const utter = async (utterance, more = {}) =>
    socket.say(await frameOf(utterance, { id: randomUUID(), conversationId, ...who, ...more }));
  /** The next frame but for typing: what it shows, or the error that it is. */
  async function hear() {
    let frame;
    do frame = await socket.next();
    while (frame.control === 'typing');
    if (frame.control) return frame;
    const shown = read(frame);
    const text = shown.blocks.flatMap((block) => block.text ?? []).join('\n');
    return { ...shown, text, frame };
  }
  const ask = (utterance, more?) => utter(utterance, more).then(hear);
  return {
    ...socket,
    hear,
    utter,
    start: () => ask({ kind: 'start' }),
    type: (text, more?) => ask({ kind: 'text', text }, more),
    press: (button) => ask(choice(button)),
    async upload(name, type) {
      const body = new FormData();
      body.set('file', new File(['leaf'], name, { type }));
      const address = `${url}/chat/uploads?conversationId=${conversationId}`;
      const stored = await (await fetch(address, { method: 'POST', body })).json();
      return { url: url + stored.url, name, mime: type, bytes: 4 };
    },
  };
}

export const failure = { control: 'error', status: 502 };

/** The cause of the latest failure in a relay's log. */
export const causeIn = ({ logs }) => logs.findLast(({ event }) => event === 'bot-failed')?.cause;

export const problemsIn = ({ logs }) => logs.flatMap(({ problem }) => problem ?? []);

export async function post(url: string, headers, body) {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const response = await fetch(url, { method: 'POST', headers, body: text });
  return { status: response.status, headers: response.headers, ...(await response.json()) };
}
