import JSON5 from 'json5';
import { tokensOf, type Span } from './tokens.js';

interface Container {
  /** Missing when nothing inside is being looked for. */
  readonly path?: string;
  readonly from: number;
  readonly isList: boolean;
  index: number;
  key?: string;
}

/** `a.b[1]` gives itself, `a.b`, `a` and the empty path of the whole. */
function lineage(path: string): string[] {
  const parents = Array.from(path.matchAll(/[.[]/g), ({ index }) => path.slice(0, index));
  return [path, ...parents.reverse(), ''];
}

function pathInside({ path, isList, index, key = '' }: Container): string | undefined {
  if (path === undefined) return undefined;
  if (isList) return `${path}[${index}]`;
  const name = Object.keys(JSON5.parse<object>(`{${key}:0}`)).join();
  return path ? `${path}.${name}` : name;
}

function spansOf(json5: string, wanted: ReadonlySet<string>): Map<string, Span> {
  const spans = new Map<string, Span>();
  const open: Container[] = [];
  for (const { text, from, to } of tokensOf(json5)) {
    const inner = open.at(-1);
    if (text === ':' || text.startsWith('/')) continue;
    if (inner && text === ',') {
      inner.index++;
      inner.key = undefined;
    } else if (inner && (text === '}' || text === ']')) {
      open.pop();
      if (inner.path !== undefined) spans.set(inner.path, { from: inner.from, to });
    } else if (inner && !inner.isList && inner.key === undefined) {
      inner.key = text;
    } else {
      const here = inner ? pathInside(inner) : '';
      const path = here !== undefined && wanted.has(here) ? here : undefined;
      if (text === '{' || text === '[') open.push({ path, from, isList: text === '[', index: 0 });
      else if (path !== undefined) spans.set(path, { from, to });
    }
  }
  return spans;
}

/**
 * Finds values in a valid JSON5 text, in one pass for all `paths`. The returned function gives the
 * span of a value or, for one that is missing, of the bracket that opens its nearest parent.
 */
export function locator(json5: string, paths: readonly string[]): (path: string) => Span {
  const spans = paths.length ? spansOf(json5, new Set(paths.flatMap(lineage))) : undefined;
  return (path) => {
    const nearest = lineage(path).find((parent) => spans?.has(parent)) ?? '';
    const span = spans?.get(nearest) ?? { from: 0, to: json5.length };
    const isParent = nearest !== path && /[[{]/.test(json5.charAt(span.from));
    return isParent ? { from: span.from, to: span.from + 1 } : span;
  };
}
