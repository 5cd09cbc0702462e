// The browser's own table is out of reach: each way to it is a Trusted Types sink.
const named = new Map(
  'amp& lt< gt> quot" apos\' nbsp\xa0 copy© reg® trade™ euro€ pound£ deg° times× bull• middot· ndash– mdash— hellip… lsquo‘ rsquo’ ldquo“ rdquo” laquo« raquo» larr← rarr→'
    .split(' ')
    .map((entry) => [entry.slice(0, -1), entry.slice(-1)]),
);

/** Decodes numeric references and the common named ones. Anything else stays as written. */
export function decodeEntities(text: string): string {
  return text.replace(/&(#?)(\w{1,8});/g, (written, numeric: string, name: string) => {
    const code = Number(`0${name}`);
    if (!numeric) return named.get(name) ?? written;
    return code > 0 && code < 0x110000 ? String.fromCodePoint(code) : written;
  });
}
