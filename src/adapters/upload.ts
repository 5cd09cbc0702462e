import type { AdapterHost, AdapterSettings, UploadOptions } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import { causeOf, isRecord, parseJson } from '../model/json.js';
import { limits } from '../model/limits.js';
import { safeUrl } from '../model/url.js';
import { placeOf, statusFault } from './status.js';
import type { Hello } from './hello.js';

export interface Transfer extends UploadOptions {
  readonly method?: string;
  readonly headers?: Record<string, string>;
  readonly credentials?: boolean;
  /** For a server whose status alone does not say why it refused. */
  explainRefusal?(xhr: XMLHttpRequest): Fault | undefined;
}

/**
 * Sends a body with progress, which `fetch` cannot report. Resolves to the finished 2xx request.
 * Rejects with a `Fault`, or with the signal's reason when it is cancelled.
 */
export function transfer(
  url: string | URL,
  body: FormData | Blob,
  options: Transfer,
): Promise<XMLHttpRequest> {
  const { signal, method = 'POST', headers = {} } = options;
  const place = placeOf(url);
  const xhr = new XMLHttpRequest();
  const cancel = (): void => xhr.abort();
  let timer: ReturnType<typeof setTimeout>;
  // A large file may take long, so only a lack of progress counts as a time-out.
  const moved = (): void => {
    clearTimeout(timer);
    timer = setTimeout(cancel, limits.replyMs);
  };
  return new Promise<XMLHttpRequest>((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener('abort', cancel);
    xhr.open(method, url);
    xhr.withCredentials = !!options.credentials;
    for (const [name, value] of Object.entries(headers)) {
      // A form's content type carries its boundary, which only the browser knows.
      if (body instanceof Blob || !/^content-type$/i.test(name)) xhr.setRequestHeader(name, value);
    }
    xhr.upload.onprogress = ({ loaded, total }) => {
      moved();
      if (total) options.progress(loaded / total);
    };
    xhr.onabort = () =>
      reject(
        signal.aborted
          ? (signal.reason as Error)
          : new Fault('timeout', `The upload to ${place} stalled`),
      );
    xhr.onerror = () =>
      reject(
        new Fault('unreachable', `${place} is unreachable, or its CORS headers refuse this page`),
      );
    xhr.onload = () => {
      if (xhr.status < 300) return resolve(xhr);
      const cause = `${place} answered an upload with ${xhr.status}`;
      const quoted = /"code": ?"\w+"/.exec(xhr.responseText)?.[0] ?? '';
      const explained = options.explainRefusal?.(xhr);
      reject(
        explained ??
          statusFault(xhr.status, `${cause} ${quoted}`.trim(), headerOf(xhr, 'retry-after')),
      );
    };
    moved();
    xhr.send(body);
  }).finally(() => {
    clearTimeout(timer);
    signal.removeEventListener('abort', cancel);
  });
}

/** Asking for a header that CORS hides would put an error in the console. */
function headerOf(xhr: XMLHttpRequest, name: string): string | undefined {
  return new RegExp(`^${name}: *(.*)`, 'im').exec(xhr.getAllResponseHeaders())?.[1];
}

/** Posts the multipart field `file`, and resolves to the absolute URL that the server answers with. */
export async function uploadFile(
  url: string | URL,
  file: File,
  options: Transfer,
): Promise<string> {
  const form = new FormData();
  form.append('file', file);
  const xhr = await transfer(url, form, options);
  const text = xhr.responseText.trim();
  const json = parseJson(text);
  const [answer] = [json].flat();
  const named = isRecord(answer) ? (answer.url ?? answer.src ?? answer.location) : answer;
  const found = [named, headerOf(xhr, 'location'), /^(https?:|\/)\S+$/i.exec(text)?.[0]].find(
    (each) => typeof each === 'string',
  );
  if (found && safeUrl(found, 'frame')) return new URL(found, url).href;
  throw new Fault('server', `${placeOf(url)} answered an upload without {"url":…}`);
}

/** Uploads to the place that `hello` or the owner named, with the owner's credentials. */
export async function uploadByWire(
  host: AdapterHost,
  settings: AdapterSettings,
  hello: Hello | undefined,
  file: File,
  options: UploadOptions,
): Promise<string> {
  const url = hello?.uploads ?? settings.option('upload-url');
  if (!url) throw new Fault('server', 'Neither upload-url nor hello names a place for uploads');
  const headers = await settings.headers().catch((error) => {
    throw new Fault('denied', `The token or headers failed: ${causeOf(error)}`);
  });
  const credentials = settings.option('credentials') === 'include';
  const place = new URL(url, settings.endpoint.replace(/^ws/i, 'http'));
  place.searchParams.set('conversationId', host.conversationId);
  return uploadFile(place, file, { ...options, headers, credentials });
}
