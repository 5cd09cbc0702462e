import { decoderFor, pageStart, replyReader, splitLines, typeOf } from '../../dialects/body.js';
import { splitPayloads } from '../../dialects/payloads.js';
import { Fault, type Problem } from '../../model/fault.js';
import { isRecord, type JsonObject } from '../../model/json.js';

interface Text {
  readonly text: string;
  /** The body broke off after this much. */
  readonly broken?: boolean;
}

/** The texts in a body as they come, found by the same `reader` as in a browser. */
export async function* readTexts(response: Response, reader = replyReader): AsyncGenerator<Text> {
  const texts: Text[] = [];
  const { line, end } = reader(typeOf(response), (text, broken) => {
    if (text.trim()) texts.push({ text, broken });
  });
  const decoder = decoderFor(typeOf(response));
  const split = splitLines(line);
  let rest = '';
  try {
    for await (const bytes of response.body ?? []) {
      rest = split(decoder.decode(bytes, { stream: true }));
      yield* texts.splice(0);
    }
    if (rest) line(rest);
    end();
  } catch (error) {
    // After a time-out the turn is over, and it is too late for what there is.
    if (error instanceof Fault && error.code === 'unreachable') line(rest, true);
    yield* texts;
    throw error;
  }
  yield* texts;
}

/**
 * The payloads in a bot's body, a batch at a time, to be sent as one stream. What cannot be read is
 * left out and goes to `report`. Throws a `Fault` when that is all there is, or the body breaks off.
 */
export async function* readReplies(
  response: Response,
  report: (problems: readonly Problem[]) => void,
): AsyncGenerator<JsonObject[]> {
  const mayBePage = /html|^$/i.test(typeOf(response));
  let problem: Problem | undefined;
  let read = false;
  for await (const { text, broken } of readTexts(response)) {
    if (!read && mayBePage && pageStart.test(text.trimStart())) {
      throw new Fault('server', 'The body is a web page.');
    }
    // As a delta, which the fault that follows marks as cut short.
    const fields = splitPayloads(broken ? { delta: text } : text);
    problem ??= fields.at(-1)?.problems[0];
    const payloads = fields.map(({ value }) => value).filter(isRecord) as JsonObject[];
    read ||= payloads.length > 0;
    if (payloads.length) yield payloads;
  }
  if (problem && !read) throw new Fault('server', `The body ${problem.message}.`);
  if (problem) report([problem]);
}
