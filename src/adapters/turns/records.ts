import { parseJson } from '../../model/json.js';
import { checkLength, eventLines, readLines } from '../read.js';

/**
 * Hands over the text of each record in a reply: an event's data, a line of JSON, or the whole
 * body. The first line decides which, since servers label all three wrongly.
 */
export async function readRecords(response: Response, take: (text: string) => void): Promise<void> {
  const events = eventLines(take);
  const labelled = /event-stream/i.test(response.headers.get('content-type') ?? '');
  const framing = labelled ? /^(data|event|id|retry|):/ : /^(data|event):|^:( |$)/;
  let whole = '';
  const gather = (line: string): void => checkLength((whole += `${line}\n`));
  let read: ((line: string) => void) | undefined;
  await readLines(response, (line) => {
    if (!read && !line.trim()) return;
    read ??= typeof parseJson(line) === 'object' ? take : framing.test(line) ? events : gather;
    read(line);
  });
  events('');
  take(whole);
}
