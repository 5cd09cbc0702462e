import { parse, type Node, type ValueNode } from '@humanwhocodes/momoa';

/** Offsets into a text, the second one exclusive. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** Where a value stands in a text and, if it is in an object, where its key does. */
export interface Place extends Span {
  readonly key?: Span;
}

export const spanOf = ({ loc }: Pick<Node, 'loc'>): Span => ({
  from: loc.start.offset,
  to: loc.end.offset,
});

/** `a.b[1]` gives itself, `a.b`, `a` and the empty path of the whole. */
function withParents(path: string): string[] {
  const parents = Array.from(path.matchAll(/[.[]/g), ({ index }) => path.slice(0, index));
  return [path, ...parents.reverse(), ''];
}

function placesOf(json5: string, wanted: ReadonlySet<string>): Map<string, Place> {
  const places = new Map<string, Place>();
  const visit = (node: ValueNode, path: string, key?: Span): void => {
    if (!wanted.has(path)) return;
    places.set(path, { ...spanOf(node), key });
    if (node.type === 'Array') {
      node.elements.forEach(({ value }, at) => visit(value, `${path}[${at}]`));
    } else if (node.type === 'Object') {
      for (const { name, value } of node.members) {
        const word = name.type === 'String' ? name.value : name.name;
        if (word) visit(value, path ? `${path}.${word}` : word, spanOf(name));
      }
    }
  };
  try {
    visit(parse(json5, { mode: 'json5' }).body, '');
  } catch {
    // Nested too deeply for this parser, though not for JSON.parse. The whole text is marked.
  }
  return places;
}

/**
 * Finds values in a valid JSON5 text, in one pass for all `paths`. The returned function gives the
 * place of a value or, for one that is missing, of the bracket that opens its nearest parent.
 */
export function locator(json5: string, paths: readonly string[]): (path: string) => Place {
  const places = paths.length ? placesOf(json5, new Set(paths.flatMap(withParents))) : undefined;
  return (path) => {
    const nearest = withParents(path).find((parent) => places?.has(parent)) ?? '';
    const place = places?.get(nearest) ?? { from: 0, to: json5.length };
    if (nearest === path) return place;
    const isBracket = /[[{]/.test(json5.charAt(place.from));
    return { from: place.from, to: isBracket ? place.from + 1 : place.to };
  };
}
