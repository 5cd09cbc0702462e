const named = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\xa0' }),
);

/** Decodes numeric references and the six commonest named ones. Anything else stays as written. */
export function decodeEntities(text: string): string {
  return text.replace(/&(#?)(\w{1,8});/g, (written, numeric: string, name: string) => {
    const code = Number(`0${name}`);
    if (!numeric) return named.get(name) ?? written;
    return code > 0 && code < 0x110000 ? String.fromCodePoint(code) : written;
  });
}
