export interface WireEntry {
  /** `out` is from the widget to the bot. A `note` is about the connection. */
  readonly way: 'in' | 'out' | 'note';
  readonly text: string;
}

type Record = (entry: WireEntry) => void;

/** Logs a stream a line at a time as it arrives, and any other body whole. */
async function recordBody(response: Response, record: Record): Promise<void> {
  const streamed = /event-stream|ndjson|jsonl/.test(response.headers.get('content-type') ?? '');
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  const log = (text: string): void => {
    if (text.trim()) record({ way: 'in', text: text.trim() });
  };
  let rest = '';
  for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
    const end = streamed ? next.value.lastIndexOf('\n') + 1 : 0;
    if (end) {
      // An event stream's comments and bookkeeping are not payloads.
      const lines = (rest + next.value.slice(0, end)).split('\n');
      for (const line of lines) log(line.replace(/^(data:|(id|retry)?:.*)/, ''));
      rest = '';
    }
    rest += next.value.slice(end);
  }
  log(rest);
}

/**
 * Watches every request and socket of the preview's window. The widget's events tell only what it
 * understood; a bot's author needs what was really sent.
 */
export function tapWire(frame: typeof window, record: Record): void {
  const { fetch, WebSocket } = frame;
  const show = (body: unknown): string => (typeof body === 'string' ? body : '(binary data)');

  frame.addEventListener('tessera-error', ({ detail }) => {
    record({ way: 'note', text: detail.message });
  });

  frame.fetch = async (input, init) => {
    if (init?.body) record({ way: 'out', text: show(init.body) });
    const response = await fetch(input, init);
    if (response.status !== 200) record({ way: 'note', text: `HTTP ${response.status}` });
    // A broken body reaches the widget too, which reports it.
    recordBody(response.clone(), record).catch(() => undefined);
    return response;
  };

  frame.WebSocket = class extends WebSocket {
    constructor(url: string | URL, protocols?: string | string[]) {
      super(url, protocols);
      this.addEventListener('open', () => record({ way: 'note', text: 'Socket open' }));
      this.addEventListener('message', ({ data }) => record({ way: 'in', text: show(data) }));
      this.addEventListener('close', ({ code }) => {
        record({ way: 'note', text: `Socket closed with code ${code}` });
      });
    }

    override send(data: Parameters<WebSocket['send']>[0]): void {
      record({ way: 'out', text: show(data) });
      super.send(data);
    }
  };
}
