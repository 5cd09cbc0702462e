import type { SourcesBlock } from '../../../model/blocks.js';
import { safeUrl } from '../../../model/url.js';
import { siteOf } from '../../blocks/site.js';
import { decodeEntities } from '../entities.js';
import { wordsOf } from '../words.js';
import type { CitationToken } from '../tokens.js';

/** One mark in the text, and what it stands for. */
export interface Target {
  readonly label: string;
  readonly title?: string;
  readonly url?: string;
  readonly isFootnote?: boolean;
}

type Sources = SourcesBlock['sources'];

function titled(label: string | number, { title, url }: Sources[number]): Target {
  return {
    label: `${label}`,
    title: title && title !== url ? title : url && (siteOf(url) || url),
    url,
  };
}

/** A longer range, such as `[1-100]`, is no citation. */
const MOST_IN_ONE = 10;

/** The numbers in `1`, `doc1`, `1, 3` or `2-4`. */
function numbersIn(label: string): number[] {
  return [...label.matchAll(/(\d+)(?:[–-] ?(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from(
      { length: Math.max(Number(last) - Number(first) + 1, 1) },
      (_, at) => Number(first) + at,
    ),
  );
}

/** `3:1†care.pdf`, as OpenAI's assistants cite the second result of a search, or `2†L4-L9`. */
function searchResult(label: string, sources: Sources): Target {
  const [, first, result, name = ''] = /^(\d+)(?::(\d+))?†(.*)/.exec(label) ?? [];
  if (!/^(source|L\d+(-L\d+)?|)$/i.test(name)) {
    const at = sources.findIndex(({ title }) => title === name);
    const source = sources[at];
    return source ? titled(at + 1, source) : { label: name, title: name };
  }
  // The place in a search says nothing of the place in the list of sources.
  if (result) return { label: `${Number(result) + 1}` };
  return titled(Number(first), sources[Number(first) - 1] ?? { title: '' });
}

/** What a citation leads to. Nothing when it turns out to be text, such as a number with no source. */
export function targetsOf({ label, link, footnote }: CitationToken, sources: Sources): Target[] {
  if (footnote)
    return [{ label: footnote.number, title: wordsOf(footnote.tokens), isFootnote: true }];
  if (label.includes('†')) return [searchResult(label, sources)];
  if (link) {
    const url = safeUrl(decodeEntities(link.href), 'link');
    return [titled(label.replaceAll('^', ''), { title: link.title ?? '', url })];
  }
  if (/^\^.*[a-z]/i.test(label)) return [];
  const numbers = numbersIn(label);
  if (numbers.length > MOST_IN_ONE) return [];
  const targets = numbers.flatMap((number) => {
    const source = sources[number - 1];
    return source ? titled(number, source) : [];
  });
  return targets.length === numbers.length ? targets : [];
}
