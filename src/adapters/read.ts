import { Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { limits } from '../model/limits.js';

// Each reader resolves at the end of the body. It rejects with a Fault when the body breaks off
// (`cut`), stays silent for `idleMs` (`timeout`) or passes `limits.payloadChars` (`server`).

/** Past this many chunks a body is a stream, whose text costs less when handed on in batches. */
const FEW_CHUNKS = 50;
const GATHER_MS = 30;
const GATHER_CHARS = 10_000;

export function checkLength(text: string): void {
  if (text.length > limits.payloadChars) {
    throw new Fault('server', `A reply is longer than ${limits.payloadChars} characters`);
  }
}

/** Text as it arrives. A character that is split across chunks comes whole. */
async function readChunks(
  response: Response,
  onText: (text: string) => void,
  idleMs: number = limits.replyMs,
): Promise<void> {
  const reader = response.body?.getReader();
  if (!reader) return;
  const decoder = new TextDecoder();
  let failure: Error | undefined;
  let heard = Date.now();
  let chunks = 0;
  let text = '';
  let gathering: ReturnType<typeof setTimeout> | undefined;

  function fail(error: unknown): void {
    failure ??= error as Error;
    reader?.cancel().catch(() => undefined);
  }

  function handOn(): void {
    clearTimeout(gathering);
    try {
      if (text) onText(text);
    } catch (error) {
      fail(error);
    }
    text = '';
    gathering = undefined;
  }

  // One timer that looks back, since a stream may bring thousands of chunks.
  function check(): void {
    const left = heard + idleMs - Date.now();
    if (left > 0) timer = setTimeout(check, left);
    else fail(new Fault('timeout', `A reply was silent for ${idleMs / 1000} s`));
  }

  let timer = setTimeout(check, idleMs);
  try {
    while (!failure) {
      const { done, value } = await reader.read();
      heard = Date.now();
      text += decoder.decode(value, { stream: !done || !!failure });
      if (done) break;
      if (++chunks < FEW_CHUNKS || text.length > GATHER_CHARS) handOn();
      else gathering ??= setTimeout(handOn, GATHER_MS);
    }
  } catch (error) {
    fail(new Fault('cut', `A reply broke off (${causeOf(error)})`));
  }
  clearTimeout(timer);
  handOn();
  if (failure) throw failure;
}

export async function readText(response: Response, idleMs?: number): Promise<string> {
  let whole = '';
  await readChunks(response, (text) => checkLength((whole += text)), idleMs);
  return whole;
}

/** Lines that end in LF, CRLF or CR, blank ones too. The last needs no ending. When the body
 * breaks off, `onBroken` gets the unfinished line. */
export async function readLines(
  response: Response,
  onLine: (line: string) => void,
  idleMs?: number,
  onBroken?: (rest: string) => void,
): Promise<void> {
  let rest = '';
  let afterCr = false;
  await readChunks(
    response,
    (text) => {
      const lines = text.slice(afterCr && text[0] === '\n' ? 1 : 0).split(/\r\n?|\n/);
      afterCr = text.endsWith('\r');
      lines.forEach((line, at) => {
        checkLength((rest += line));
        if (at === lines.length - 1) return;
        onLine(rest);
        rest = '';
      });
    },
    idleMs,
  ).catch((fault: Fault) => {
    if (fault.code !== 'server') onBroken?.(rest);
    throw fault;
  });
  if (rest) onLine(rest);
}

/** Turns the lines of an event stream into each event's data and name. A blank line ends one. */
export function eventLines(onEvent: (data: string, name: string) => void): (line: string) => void {
  let data: string | undefined;
  let name = '';
  return (line) => {
    const [, field, value = ''] = /^(data|event)(?:: ?(.*))?$/s.exec(line) ?? [];
    if (field === 'event') name = value;
    if (field === 'data') checkLength((data = data === undefined ? value : `${data}\n${value}`));
    if (line) return;
    if (data !== undefined) onEvent(data, name);
    data = undefined;
    name = '';
  };
}

/** An event stream. A last event without its blank line counts, when the body ends in order. */
export async function readEvents(
  response: Response,
  onEvent: (data: string, name: string) => void,
  idleMs?: number,
): Promise<void> {
  const onLine = eventLines(onEvent);
  await readLines(response, onLine, idleMs);
  onLine('');
}
