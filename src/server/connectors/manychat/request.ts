import { fillTemplate, fillText, type LookUp } from '../../../dialects/common/fill.js';
import { jsonOf } from '../../../dialects/common/platform.js';
import type { Field } from '../../../dialects/field.js';
import { isRecord } from '../../../model/json.js';
import type { FetchOptions } from '../connector.js';

/** Half of a surrogate pair would make `encodeURIComponent` throw. */
const escape = (text: string): string => encodeURIComponent(Buffer.from(text).toString());

/** A URL parser reads `..` as a step up even when it is escaped once. */
const escapeSegment = (text: string): string =>
  /^\.+$/.test(text) ? text.replaceAll('.', '%252E') : escape(text);

const entriesOf = (value: unknown): [string, string][] =>
  Object.entries(isRecord(value) ? value : {}).map(([name, item]) => [
    name,
    typeof item === 'string' ? item : JSON.stringify(item),
  ]);

/** The HTTP request for a `{url, method, headers, payload}`, with its variables filled in. */
export function requestOf(described: Field, variables: LookUp): [url: string, FetchOptions] {
  const fill = (text: string, encode: (value: string) => string): string =>
    fillText(text, (name) => variables(name, ''), encode);
  const written = (described.get('url').text() ?? '').replace(/%7B%7B([\w.]+)%7D%7D/gi, '{{$1}}');
  const [, path = '', query = ''] = /^([^?#]*)([^#]*)/.exec(written.trim()) ?? [];
  const url = fill(path, escapeSegment) + fill(query, escape);
  const headers = Object.fromEntries(
    entriesOf(described.get('headers').parsed().value).map(([name, value]) => [
      name,
      fill(value, (text) => text.replace(/[^ -~]+/g, escape)),
    ]),
  );
  const method = described.get('method').word()?.toUpperCase() ?? 'POST';
  const payload = fillTemplate(jsonOf(described.get('payload').parsed()) ?? {}, variables);
  if (method !== 'GET') return [url, { method, headers, body: JSON.stringify(payload) }];
  const fields = String(new URLSearchParams(entriesOf(payload)));
  return [fields ? `${url}${query ? '&' : '?'}${fields}` : url, { method, headers }];
}
