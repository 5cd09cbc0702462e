/** Returns a URL that may be loaded, or `undefined`. */
export type Admit = (url: string) => string | undefined;

/** Spells out escaped letters, so that `\75rl(` is seen for the `url(` that it is. */
function unescapeLetters(css: string): string {
  return css.replace(
    /\\(?:([\da-f]{1,6})(?:\r\n|[ \t\n\r\f])?|([^]))/gi,
    (escape, hex?: string, plain?: string) => {
      const character = plain ?? String.fromCharCode(Math.min(parseInt(hex ?? '', 16), 128));
      if (/[a-z-]/i.test(character)) return character;
      return hex ? `\\${hex} ` : escape;
    },
  );
}

/** `url()` in its three forms; failing that, the start of anything else that can fetch or pry. */
const fetches =
  /url\(\s*(?:"([^"\\\n]*)"\s*|'([^'\\\n]*)'\s*|([^\s"'()\\]+)\s*)\)|(?:url|src|image|image-set|host-context)\(/gi;

/** CSS in which every address has been admitted. The browser drops the declarations that had others. */
export function admitUrls(css: string, admit: Admit): string {
  return unescapeLetters(css).replace(fetches, (found, ...forms: (string | undefined)[]) => {
    if (!found.endsWith(')')) return 'refused(';
    const written = forms[0] ?? forms[1] ?? forms[2] ?? '';
    const url = written.startsWith('#') ? written : admit(written);
    // Encoded, so that an address which starts inside a comment or a string can hide no other.
    return url
      ? `url("${url.replace(/["'()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)}")`
      : 'none';
  });
}

const pageSelector = /(?<![\w.#="'-])(?:(?:html|:root)(?:[\s>]+body)?|body)(?![\w-])/gi;
const buttonSelector = /(?<![\w.#="'-])button(?![\w-])/gi;

/** Points the selectors written for a whole page at the message, whose buttons are now links. */
function retarget(rules: CSSRuleList): void {
  for (const rule of rules) {
    if (rule instanceof CSSStyleRule) {
      rule.selectorText = rule.selectorText
        .replace(pageSelector, ':host')
        .replace(buttonSelector, ':is(button, :where([part]))');
    }
    if ('cssRules' in rule) retarget(rule.cssRules as CSSRuleList);
  }
}

/** A constructed sheet, which `style-src` allows and which ignores `@import`. */
export function styleSheet(css: string): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  retarget(sheet.cssRules);
  return sheet;
}
