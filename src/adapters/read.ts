import { checkLength, decoderFor, splitLines, typeOf } from '../dialects/body.js';
import { Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { limits } from '../model/limits.js';

// Each reader resolves at the end of the body. It rejects with a Fault when the body breaks off
// (`cut`), stays silent for `idleMs` (`timeout`) or passes `limits.payloadChars` (`server`).

/** Past this many chunks a body is a stream, whose text costs less when handed on in batches. */
const FEW_CHUNKS = 50;
const GATHER_MS = 30;
const GATHER_CHARS = 10_000;

/** Text as it arrives. A character that is split across chunks comes whole, or not at all. */
async function readChunks(
  response: Response,
  onText: (text: string) => void,
  idleMs: number = limits.replyMs,
): Promise<void> {
  const reader = response.body?.getReader();
  const decoder = decoderFor(typeOf(response));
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
    while (reader && !failure) {
      const { done, value } = await reader.read();
      heard = Date.now();
      if (done) break;
      text += decoder.decode(value, { stream: true });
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
 * breaks off, the unfinished line comes with `broken`. */
export async function readLines(
  response: Response,
  onLine: (line: string, broken?: boolean) => void,
  idleMs?: number,
): Promise<void> {
  let rest = '';
  const split = splitLines(onLine);
  await readChunks(response, (text) => (rest = split(text)), idleMs).catch((fault: Fault) => {
    if (fault.code !== 'server') onLine(rest, true);
    throw fault;
  });
  if (rest) onLine(rest);
}
