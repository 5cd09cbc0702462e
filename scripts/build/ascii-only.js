import MagicString from 'magic-string';

const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/**
 * A page in another encoding reads a classic script in that encoding, unless it is all ASCII.
 * The minifier's own `asciiOnly` leaves tagged templates alone, so they are escaped here first.
 */
export const asciiOnly = () => ({
  name: 'ascii-only',
  renderChunk(source) {
    const code = new MagicString(source).replace(/[^\0-\x7f]/g, escape);
    return code.hasChanged()
      ? { code: code.toString(), map: code.generateMap({ hires: 'boundary' }) }
      : null;
  },
  generateBundle(_options, bundle) {
    for (const { code = '', fileName } of Object.values(bundle)) {
      if (/[^\0-\x7f]/.test(code)) this.error(`${fileName} holds characters outside ASCII.`);
    }
  },
});
