import { html, nothing } from 'lit';
import { guard } from 'lit/directives/guard.js';
import temmlCss from 'temml/dist/Temml-Local.css?raw';
import type { Drawing } from '../drawing.js';
import { growingText } from '../growing-text.js';
import type { MathsToken } from '../tokens.js';
import { toMathml } from './mathml.js';

/** Formulas past this many characters in one text show as written. Each counts for at least 20. */
const MOST_CHARS = 8000;
const LEAST_CHARS = 20;

/** Temml's fixes for each browser's MathML, without the font that it would fetch. */
const browserFixes = temmlCss.replace(/@font-face\s*{[^}]*}/, '');

/** A formula as MathML, or as written when it is wrong. Nothing past the limit. */
export function typeset({ text, tex, display }: MathsToken, drawing: Drawing): unknown {
  drawing.drawn.texChars += Math.max(tex.length, LEAST_CHARS);
  if (drawing.drawn.texChars > MOST_CHARS) return;
  drawing.adopt(browserFixes);
  const formula = guard([text], () => toMathml(tex, display) ?? growingText(text));
  // A displayed formula may scroll, which the keyboard must reach.
  // prettier-ignore
  return html`<span class=${display ? 'maths' : 'inline-maths'} dir="ltr" translate="no" tabindex=${display ? 0 : nothing}>${formula}</span>`;
}
