import { decoderFor, replyReader, splitLines, typeOf } from '../dialects/body.js';

export interface WireEntry {
  /** `out` is from the widget to the bot. A `note` is about the connection. */
  readonly direction: 'in' | 'out' | 'note';
  readonly text: string;
}

export type LogEntry = (entry: WireEntry) => void;

/** Logs each frame of a body as it arrives, cut and decoded as the widget does it. */
async function logBody(response: Response, log: LogEntry): Promise<void> {
  const type = typeOf(response);
  const decoder = decoderFor(type);
  const frames = replyReader(type, (text) => text.trim() && log({ direction: 'in', text }));
  const write = splitLines((line) => frames.line(line));
  const reader = response.body?.getReader();
  for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
    write(decoder.decode(next.value, { stream: true }));
  }
  frames.line(write(decoder.decode()));
  frames.end();
}

/**
 * Watches every request and socket of the preview's window. The widget's events tell only what it
 * understood; a bot's author needs what was really sent.
 */
export function watchWire(frame: typeof window, log: LogEntry): void {
  const { fetch, WebSocket } = frame;
  const show = (body: unknown): string => (typeof body === 'string' ? body : '(binary data)');

  frame.addEventListener('tessera-error', ({ detail }) => {
    log({ direction: 'note', text: detail.message });
  });

  frame.fetch = async (input, init) => {
    if (init?.body) log({ direction: 'out', text: show(init.body) });
    const response = await fetch(input, init);
    if (response.status !== 200) log({ direction: 'note', text: `HTTP ${response.status}` });
    // A broken body reaches the widget too, which reports it.
    logBody(response.clone(), log).catch(() => undefined);
    return response;
  };

  frame.WebSocket = class extends WebSocket {
    constructor(url: string | URL, protocols?: string | string[]) {
      super(url, protocols);
      this.addEventListener('open', () => log({ direction: 'note', text: 'Socket open' }));
      this.addEventListener('message', ({ data }) => log({ direction: 'in', text: show(data) }));
      this.addEventListener('close', ({ code }) => {
        log({ direction: 'note', text: `Socket closed with code ${code}` });
      });
    }

    override send(data: Parameters<WebSocket['send']>[0]): void {
      log({ direction: 'out', text: show(data) });
      super.send(data);
    }
  };
}
