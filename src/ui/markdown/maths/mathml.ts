import temml from 'temml';

const MOST_NODES = 2000;
/** The largest length that a formula may ask for, in `em` and in `pt`. */
const MOST_SIZE: [number, number] = [10, 120];

const definesMacro = /\\(?:[gex]?def|(?:future)?let|(?:re)?newcommand|providecommand)(?![a-z])/i;
/** Expanding a macro early, or using an argument twice, can double a formula at each step. */
const doubles = /\\(?:[ex]def|expandafter)|#(\d)[^]*#\1/;
const parameterText = /\\g?def\s*\\\w+(?:#\d)+/g;

/** A node of the tree that Temml builds. */
interface TemmlNode {
  readonly attributes?: Record<string, string>;
  readonly style?: Record<string, string>;
  readonly children?: readonly TemmlNode[];
  toNode(): Node;
}

/** Counts the nodes, and turns each `style` attribute, which a strict CSP refuses, into properties. */
function prepare({ attributes, style, children = [] }: TemmlNode): number {
  if (attributes?.style && style) {
    for (const [, name = '', value = ''] of attributes.style.matchAll(/([\w-]+):([^;]+)/g)) {
      style[name] = value;
    }
    delete attributes.style;
  }
  return children.reduce((count, child) => count + prepare(child), 1);
}

/** Nothing for TeX that is wrong, or that is past a limit. */
export function toMathml(tex: string, displayMode: boolean): Node | undefined {
  const hasMacros = definesMacro.test(tex);
  if (hasMacros && (tex.length > 500 || doubles.test(tex.replace(parameterText, '')))) return;
  try {
    // The tree, because `render` refuses to work on a page in quirks mode.
    const tree = temml.__renderToMathMLTree(tex, {
      displayMode,
      wrap: 'tex',
      throwOnError: true,
      // No links, pictures, classes or styles of the bot's choosing.
      trust: false,
      maxExpand: hasMacros ? 50 : 1000,
      maxSize: MOST_SIZE,
    }) as TemmlNode;
    return prepare(tree) > MOST_NODES ? undefined : tree.toNode();
  } catch {
    return undefined;
  }
}
