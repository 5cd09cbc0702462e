import { createParser } from 'eventsource-parser';
import { splitPayloads } from '../../dialects/payloads.js';
import { Fault } from '../../model/fault.js';
import { isRecord, parseJson, type JsonObject } from '../../model/json.js';

/** The lines of a body as they come, whatever ends them and wherever the chunks are cut. */
async function* linesOf(response: Response): AsyncGenerator<string> {
  if (!response.body) return;
  const charset = /charset="?([\w-]+)/i.exec(response.headers.get('content-type') ?? '')?.[1];
  let line = '';
  let afterReturn = false;
  for await (const chunk of response.body.pipeThrough(decoderFor(charset))) {
    const [first = '', ...more] = (afterReturn ? chunk.replace(/^\n/, '') : chunk).split(
      /\r\n?|\n/,
    );
    afterReturn = chunk.endsWith('\r');
    line += first;
    for (const next of more) {
      yield line;
      line = next;
    }
  }
  yield line;
}

function decoderFor(charset = 'utf-8'): TextDecoderStream {
  try {
    return new TextDecoderStream(charset);
  } catch {
    return new TextDecoderStream();
  }
}

/**
 * The texts in a body: each event's data, each line of NDJSON, or else the whole. The first line
 * says more than the content type, which bots often get wrong.
 */
export async function* readTexts(response: Response): AsyncGenerator<string> {
  const events: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => events.push(data) });
  const whole: string[] = [];
  const labelled = /event-stream/i.test(response.headers.get('content-type') ?? '');
  let shape: 'events' | 'lines' | 'whole' | undefined;
  for await (const line of linesOf(response)) {
    if (!shape && !line.trim()) continue;
    if (!shape && isRecord(parseJson(line))) shape = 'lines';
    shape ??= labelled || /^data: ?[{[]/.test(line) ? 'events' : 'whole';
    if (shape === 'whole') whole.push(line);
    else if (shape === 'events') parser.feed(`${line}\n`);
    else if (line.trim()) yield line;
    yield* events.splice(0);
  }
  parser.feed('\n');
  yield* events;
  if (whole.length) yield whole.join('\n').trimEnd();
}

/** The payloads in a bot's body, a batch at a time. Throws a `Fault` when it is not meant to be read. */
export async function* readReplies(response: Response): AsyncGenerator<JsonObject[]> {
  for await (const text of readTexts(response)) {
    if (text === '[DONE]') continue;
    if (/^\s*(\[\s*)?\{\s*"/.test(text) && parseJson(text) === undefined) {
      throw new Fault('server', 'The body begins as JSON, but is not valid JSON.');
    }
    if (/^\s*<(!doctype|html)\b/i.test(text)) throw new Fault('server', 'The body is a web page.');
    const fields = splitPayloads(text);
    const problem = fields.at(-1)?.problems[0];
    if (problem) throw new Fault('server', `The body is too large: ${problem.message}.`);
    const payloads = fields.map(({ value }) => value).filter(isRecord) as JsonObject[];
    if (payloads.length) yield payloads;
  }
}
