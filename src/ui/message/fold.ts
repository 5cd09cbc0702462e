import { html, type TemplateResult } from 'lit';
import { isRecord } from '../../model/json.js';
import type { Message } from '../../model/message.js';
import { splitReasoning } from '../../model/reasoning.js';
import { icon } from '../icon.js';
import type { Translate } from '../strings/translate.js';

// Bounds the nodes and the layout of a message by drawing it a page at a time.

const PAGE_CHARS = 50_000;
const PAGE_PIECES = 5000;
/** The pieces that a block, a card, a row or a button counts for. */
const ITEM_PIECES = 6;
/** A string this short is never cut. */
const SHORT_CHARS = 300;
/** How far back a cut looks for the end of a line or a word. */
const LOOK_BACK_CHARS = 2000;

/** A picture that is written into the text. It takes no room. */
const inlinePicture = /(?<=\]\(|src=["']?|url\(["']?)data:[\w/+;=,-]+/;
/** A picture, a citation, or a change from right-to-left text. Each counts as an item. */
const costlyPiece = /!\[|【|[\u0590-\u08ff]\P{L}?(?![\u0590-\u065f\u066a-\u08ff])[\p{L}\p{N}]/u;
/** What else starts a node or a run of layout: a line, a mark, a tag, a link, accents, another script. */
const piece =
  /[*_`~]+|[\n|<[$@&]|(?<![\w"/])>|[-+.)] (?<![^\s\d]..)|:\/\/|www\.|\p{M}{2}|\w[^\0-\u036f\u0590-\u08ff\p{P}]/u;
const pieces = new RegExp(
  `(${inlinePicture.source})|(${costlyPiece.source})|${piece.source}`,
  'gu',
);

/** No word is this long, and the rest of one is shaped again for each line that it wraps to. */
const letter = String.raw`(?![\u2e80-\ud7ff])[\p{L}\p{M}.,]`;
const endlessWord = new RegExp(
  `(${inlinePicture.source})|(?<!${letter})(?:${letter}){1000,}`,
  'gu',
);

/** No language stacks more than a few marks on a letter, and each costs more than the last. */
const stackedMarks = /([\p{M}\p{Cf}]{16})[\p{M}\p{Cf}]+/gu;

/** Properties that are never laid out, or that would mean something else if they were cut. */
const keptWhole = new Set('url preview image photo logo intent link reply data pattern'.split(' '));

/** The text without what is costly to lay out and is no writing in any language. */
function withoutExcess(text: string): string {
  return text
    .replace(stackedMarks, '$1')
    .replace(endlessWord, (word, picture) => (picture ? word : word.replace(/.{100}/gu, '$& ')));
}

/** What is left of the pages while content is fitted into them. */
class Room {
  /** Something did not fit. */
  folded = false;
  #chars: number;
  #pieces: number;

  constructor(pages: number) {
    this.#chars = pages * PAGE_CHARS;
    this.#pieces = pages * PAGE_PIECES;
  }

  /** As much of a string, list or object as fits. What fits whole is returned itself. */
  fit<Value>(value: Value): Value {
    if (typeof value === 'string') return this.#fitText(value) as Value;
    // A step is closed until it is opened, and then folds its own text.
    if (!value || typeof value !== 'object' || (isRecord(value) && value.kind === 'step'))
      return value;
    const entries = Object.entries(value) as [string, unknown][];
    const isList = Array.isArray(value);
    const fitted: [string, unknown][] = [];
    for (const [key, inner] of entries) {
      if (isList && fitted.length && (this.folded ||= this.#pieces < 0 || this.#chars < 0)) break;
      if (isList) this.#pieces -= ITEM_PIECES;
      fitted.push([key, keptWhole.has(key) ? inner : this.fit(inner)]);
    }
    if (entries.every(([, inner], at) => inner === fitted[at]?.[1])) return value;
    return (isList ? fitted.map(([, inner]) => inner) : Object.fromEntries(fitted)) as Value;
  }

  #fitText(written: string): string {
    const text = written.length > 16 ? withoutExcess(written) : written;
    let end = Math.max(this.#chars, SHORT_CHARS);
    this.#chars -= text.length;
    for (const { 1: picture, 2: costly, index } of text.matchAll(pieces)) {
      if (index >= end) break;
      end += picture?.length ?? 0;
      this.#chars += picture?.length ?? 0;
      this.#pieces -= costly ? ITEM_PIECES : 1;
      if (this.#pieces < 0 && index >= SHORT_CHARS) end = index;
    }
    if (end >= text.length) return text;
    this.folded = true;
    const breaks = ['\n', ' '].map((mark) => text.lastIndexOf(mark, end));
    const cut = breaks.find((at) => at > Math.max(end - LOOK_BACK_CHARS, end / 2)) ?? end;
    return text.slice(0, cut).replace(/[\ud800-\udbff]$/, '');
  }
}

/** The first pages of any content, and whether there is more. */
export function fold<Content>(content: Content, pages = 1): { shown: Content; folded: boolean } {
  const room = new Room(pages);
  return { shown: room.fit(content), folded: room.folded };
}

/** A message as it is drawn and announced: its reasoning apart, and only its first pages. */
export function foldMessage(message: Message, pages = 1): { shown: Message; folded: boolean } {
  const body = fold(splitReasoning(message), pages);
  // These have pages of their own, so that a long text never hides the buttons under it.
  const { name, reactions, buttons } = message;
  const rest = fold({ name, reactions, buttons }, pages);
  return {
    shown: { ...message, ...rest.shown, blocks: body.shown },
    folded: body.folded || rest.folded,
  };
}

/** Quieter than a pill, so that nobody takes it for one of the bot's reply buttons. */
const quiet = 'border-color:transparent;background:none;font-weight:600';
const chevronDown = 'm6 9 6 6 6-6';

/** The button moves a page down or goes, so the focus passes to its message. */
export function renderShowMore(t: Translate, showMore: () => void): TemplateResult {
  const press = ({ currentTarget }: Event): void => {
    (currentTarget as Element).closest<HTMLElement>('.message')?.focus({ preventScroll: true });
    showMore();
  };
  return html`<button
    type="button"
    class="pill show-more"
    .style=${quiet}
    data-meta
    @click=${press}
  >
    ${t('showMore')}${icon(chevronDown)}
  </button>`;
}
