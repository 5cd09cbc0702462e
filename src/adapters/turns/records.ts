import { recordReader, typeOf } from '../../dialects/body.js';
import { readLines } from '../read.js';

/** Hands over the text of each record in a reply: an event's data, a line of JSON, or the whole body. */
export async function readRecords(response: Response, take: (text: string) => void): Promise<void> {
  const reader = recordReader(typeOf(response), take);
  await readLines(response, reader.line);
  reader.end();
}
