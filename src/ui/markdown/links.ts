/**
 * The source of a pattern for a bare web address. It runs to the next space, quotation mark or
 * full-width punctuation mark, since Chinese and Japanese put no space after a link. It
 * takes in a backslash only as an escape, which models put before underscores.
 */
export const address = String.raw`(?<![\w@.])(?:https?://|www\.)(?:[^\s<>"\\\x60“”«»…\u2066-\u2069\u3000-\u3004\u3008-\u3011！（），：；？\p{ExtPict}]|\\[_&#~-])+`;

const links = new RegExp(
  String.raw`${address}|(?<![\w.+*/:-])[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}`,
  'giu',
);

/** Leaves out the punctuation of the sentence around an address, and keeps its own brackets. */
function withoutPunctuation(found: string): string {
  let unopened = found.split(/[)\]]/).length - found.split(/[([]/).length;
  let end = found.length;
  for (; ; end--) {
    const last = found.charAt(end - 1);
    if (!/[.,:;!?'’*]/.test(last) && !(/[)\]]/.test(last) && unopened-- > 0)) break;
  }
  return found.slice(0, end);
}

/** Cuts a text at its web and email addresses. It starts and ends with prose, which may be empty. */
export function splitAtLinks(text: string): { text: string; href?: string }[] {
  const pieces = [];
  let from = 0;
  for (const match of /@|\/\/|www\./i.test(text) ? text.matchAll(links) : []) {
    const link = withoutPunctuation(match[0]);
    const scheme = /^https?:/i.test(link) ? '' : /^www\./i.test(link) ? 'https://' : 'mailto:';
    if (!(scheme ? /\./ : /\/\/./).test(link)) continue;
    pieces.push({ text: text.slice(from, match.index) }, { text: link, href: scheme + link });
    from = match.index + link.length;
  }
  return [...pieces, { text: text.slice(from) }];
}
