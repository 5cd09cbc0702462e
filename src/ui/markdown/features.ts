import type { Drawing, Feature } from './drawing.js';
import type { Syntax } from './tokens.js';

const loadCitations = (): Promise<Feature> => import('./citations/index.js');
export const loadCode = (): Promise<typeof import('./code/index.js')> => import('./code/index.js');
const loadMaths = (): Promise<Feature> => import('./maths/index.js');

/** Each feature, and marks that any text which needs it has. In the order that their rules are asked. */
const features: readonly [load: () => Promise<Feature>, marks: RegExp][] = [
  [loadCode, /```|~~~/],
  [loadCitations, /\[\^|†|\]:/],
  [() => import('./tags/index.js'), /<(a\s|(p|[uo]l|h\d|blockquote|li)[\s>])/i],
  [() => import('./tables/index.js'), /-:?[ \t]*\||\|[ \t]*:?-/],
  [
    () => import('./verbatim.js'),
    /\\[\p{L}\d.$_]|:\\|__|(?<!\S)\*\*[^*]+ \*\*|\*{4}|[\w.]\*+[\w@#]|\*[#@]|\*[./-][\d*]|[/@]\*|#\*/u,
  ],
  [() => import('./named-entities.js'), /&(?!amp|[gl]t;|quot|nbsp)[a-z]+;/],
  [loadMaths, /\\[[(](?!\w[\w ]*\\\])|\\begin\{|```math|\$\$|\$\\|\$[^$\n]+\$(?!\w)/],
];

/** The syntax of every feature that has been drawn on this page. */
export const loadedSyntax = new Set<Syntax>();

/**
 * The features that a text needs and that have loaded. It is not `readable` without maths, whose
 * backslashes Markdown would take for escapes.
 */
export function featuresFor(
  text: string,
  hasSources: boolean,
  use: Drawing['use'],
): { found: Feature[]; readable: boolean } {
  const found: Feature[] = [];
  let readable = true;
  for (const [load, marks] of features) {
    if (!marks.test(text) && !(load === loadCitations && hasSources)) continue;
    const feature = use(load);
    if (feature) {
      found.push(feature);
      loadedSyntax.add(feature.syntax);
    } else if (load === loadMaths) readable = false;
  }
  return { found, readable };
}
