import type { Effect } from '../../conversation/chat.js';
import type { Message } from '../../model/message.js';
import { buttonLabel } from '../buttons.js';
import { plainText } from '../markdown/index.js';
import { isLong, loadFolding, withoutFolding } from '../message/long-messages.js';
import type { PanelContext } from '../panel-context.js';
import { loadFeatureStrings, type Translate } from '../strings/translate.js';
import { wordsOf } from '../words.js';

/** Of a flood of messages only the last few are read out. */
const MOST = 5;
/** A screen reader has taken the text up by then. */
const SETTLED_MS = 1000;

/** A message as a screen reader should say it. */
async function spokenForm(message: Message, t: Translate): Promise<string> {
  const folding = isLong(message) ? await loadFolding().catch(() => undefined) : undefined;
  const {
    name,
    blocks,
    buttons = [],
  } = folding?.foldMessage(message).shown ?? withoutFolding(message);
  // If they cannot load, the block's own words are still worth hearing.
  if (blocks.some(({ kind }) => kind !== 'text')) await loadFeatureStrings().catch(() => undefined);
  const words = [name && `${name}:`];
  for (const block of blocks) {
    if (block.kind === 'text') words.push(block.literal ? block.text : plainText(block.text));
    else words.push(wordsOf(block, t));
  }
  return [...words, buttons.map((button) => buttonLabel(button, t)).join(', ')].join(' ').trim();
}

type Wording = () => string | Promise<string>;

/** A live region that is written to in order. */
export class Announcer {
  readonly region = document.createElement('div');
  readonly #queue: Wording[] = [];
  #written = Promise.resolve();
  #writtenAt = 0;

  constructor() {
    this.region.className = 'visually-hidden';
    this.region.setAttribute('aria-live', 'polite');
  }

  /** `text` is a function, so that it is worked out only if it is going to be read. */
  announce(text: Wording): void {
    if (this.#queue.push(text) === 1)
      this.#written = this.#written.then(() => this.#write()).catch(console.error);
  }

  /** A screen reader can still browse what was read out, so it must go when its subject does. */
  clear(): void {
    this.region.replaceChildren();
  }

  /** Reads out a new message, or a fault. */
  announceArrival(effect: Effect, { t, store }: PanelContext): void {
    if (effect.type === 'message') this.announce(() => spokenForm(effect.message, t));
    if (effect.type !== 'fault') return;
    // While the connection is down, the status line has already said so.
    this.announce(() => (store.chat.connection === 'online' ? t(effect.fault.code) : ''));
  }

  async #write(): Promise<void> {
    const { region } = this;
    if (Date.now() - this.#writtenAt > SETTLED_MS) this.clear();
    for (const text of this.#queue.splice(0).slice(-MOST)) {
      const line = document.createElement('p');
      line.append(await text());
      if (region.children.length >= MOST) region.firstChild?.remove();
      region.append(line);
    }
    this.#writtenAt = Date.now();
  }
}
