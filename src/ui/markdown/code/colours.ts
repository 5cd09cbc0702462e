import { html } from 'lit';
import { languages, tokenizeText, type TokenStream } from 'prism-code-editor/prism';
import type { Drawing } from '../drawing.js';
import { growingText } from '../growing-text.js';
import { grammars, languageOf } from './languages.js';

/** Code past either of these limits, in one text, shows without colours. */
const MOST_CHARS = 20_000;
const MOST_COLOURS = 2000;
/** So does code from a line this long on, since some grammars take time in the square of that. */
const longLine = /^.{1000}/m;

/** The types of Prism's tokens that each colour stands for. `plain` undoes the colour around it. */
const palette = {
  comment: 'comment prolog doctype coord',
  keyword: 'keyword atrule important tag selector directive instruction',
  string: 'string char regex attr-value string-literal template-string scalar url',
  value: 'number boolean constant symbol null variable property attr-name key',
  name: 'function class-name builtin annotation decorator macro',
  inserted: 'inserted',
  deleted: 'deleted',
  plain: 'interpolation script style',
};
const colours = new Map(
  Object.entries(palette).flatMap(([colour, types]) =>
    types.split(' ').map((type) => [type, colour] as const),
  ),
);

interface Piece {
  text: string;
  readonly colour: string;
}

/** Adds nested tokens to a flat list, in which neighbours of one colour are one piece. */
function flatten(tokens: TokenStream | string, colour: string, pieces: Piece[]): Piece[] {
  for (const token of typeof tokens === 'string' ? [tokens] : tokens) {
    const last = pieces.at(-1);
    if (typeof token !== 'string') {
      const names = [token.type, ...(token.alias?.split(' ') ?? [])];
      flatten(
        token.content,
        names.map((name) => colours.get(name)).find(Boolean) ?? colour,
        pieces,
      );
    } else if (last?.colour === colour) last.text += token;
    else pieces.push({ text: token, colour });
  }
  return pieces;
}

/** The code with its colours, or nothing while its grammar loads or when there is none for it. */
export function colour(code: string, info: string, drawing: Drawing): unknown[] | undefined {
  const { drawn } = drawing;
  const language = languageOf(info);
  const grammar = language && !!drawing.use<unknown>(grammars[language]) && languages[language];
  if (!grammar) return;
  const room = drawn.colours < MOST_COLOURS ? MOST_CHARS - drawn.codeChars : 0;
  const head = code.slice(0, Math.min(room, longLine.exec(code)?.index ?? room));
  drawn.codeChars += head.length;

  const parts: unknown[] = [];
  let length = 0;
  for (const { text, colour } of flatten(tokenizeText(head, grammar), 'plain', [])) {
    if (colour !== 'plain' && ++drawn.colours > MOST_COLOURS) break;
    length += text.length;
    parts.push(
      colour === 'plain'
        ? growingText(text)
        : html`<span class="code-${colour}">${growingText(text)}</span>`,
    );
  }
  return [...parts, growingText(code.slice(length))];
}
