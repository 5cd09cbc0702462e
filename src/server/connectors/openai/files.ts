import type { JsonObject } from '../../../model/json.js';
import type { ConnectorHost, Upload } from '../connector.js';
import type { Exchange } from './history.js';

export type Content = string | JsonObject[];

/** Only the latest files are sent again with each question. */
const filesSent = 3;
const readable = /^(image\/(png|jpeg|gif|webp)|application\/pdf)$/;

/**
 * The uploads to send with a call: the newest that fit in `mostBytes`, each with the last exchange
 * that names it. They come from the relay's store, so a visitor cannot make the provider fetch a URL.
 */
export async function chooseUploads(
  host: ConnectorHost,
  exchanges: readonly Exchange[],
  mostBytes: number,
): Promise<Map<Exchange, Upload>> {
  const chosen = new Map<Exchange, Upload>();
  const latest = exchanges.filter(({ file }) => file).slice(-filesSent);
  let room = mostBytes;
  for (const exchange of latest.reverse()) {
    const upload = exchange.file && (await host.upload(exchange.file.url));
    if (!upload || !readable.test(upload.type) || upload.size > room) continue;
    if ([...chosen.values()].some(({ id }) => id === upload.id)) continue;
    chosen.set(exchange, upload);
    room -= upload.size;
  }
  return chosen;
}

/** A question as the model gets it. Without `upload`, its file is only named. */
export async function contentOf({ question, file }: Exchange, upload?: Upload): Promise<Content> {
  if (!file) return question;
  const text = `${question}\n[Attached file: ${file.name}]`.trim();
  if (!upload) return text;
  const url = `data:${upload.type};base64,${(await upload.read()).toString('base64')}`;
  return [
    { type: 'text', text },
    upload.type === 'application/pdf'
      ? { type: 'file', file: { filename: file.name, file_data: url } }
      : { type: 'image_url', image_url: { url } },
  ];
}
