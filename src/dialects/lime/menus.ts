import type { Button, Intent } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import type { Json } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Field } from '../field.js';
import { eventsOf, textBlocks } from '../parts.js';
import { replyWith, textAnswer, type Answer } from './answers.js';
import { asCard } from './cards.js';
import {
  nameOf,
  plain,
  plainText,
  unwrap,
  type Document,
  type Reader,
  type Scope,
} from './document.js';
import { readLinkIntent } from './links.js';

/** Levels of JSON in an option's value, which is stored and sent back as it is. */
const valueNesting = 64;

function fits(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || !value) return true;
  return levels > 0 && Object.values(value).every((inner) => fits(inner, levels - 1));
}

function readAnswer({ type, value }: Document): Answer | undefined {
  if (!value.present) return undefined;
  const mime = type.text() ?? (typeof value.value === 'object' ? 'application/json' : plainText);
  const content = (/json/i.test(mime) ? value.parsed() : value).value as Json;
  if (typeof content !== 'object') return { type: mime, content: String(content) };
  return fits(content, valueNesting)
    ? { type: mime, content }
    : value.report(`nested more than ${valueNesting} levels deep, so it is ignored`);
}

function readOption(item: Field): Button[] {
  const option = item.parsed();
  const text = typeof option.value === 'object' ? option.get('text') : option;
  const order = option.get('order').number()?.toString();
  const label = plain(text) ?? order;
  if (!label) return text.report('missing, so this option is left out') ?? [];
  const answer =
    readAnswer({ type: option.get('type'), value: option.get('value') }) ??
    textAnswer(order ?? text.text() ?? label);
  return [{ label, intent: { kind: 'reply', reply: replyWith(answer) } }];
}

function captionOf({ value }: Document): string | undefined {
  const content = value.parsed();
  return plain(typeof content.value === 'object' ? content.get('text', 'title', 'uri') : value);
}

/** A submenu is flattened, with its heading before each of its labels. */
function readSubmenu(menu: Field, depth: number): Button[] {
  if (depth >= limits.nesting) {
    return menu.report(`nested more than ${limits.nesting} deep, so it is left out`) ?? [];
  }
  const heading = captionOf(unwrap(menu.get('header')));
  return readDocumentOptions(menu, depth + 1).map((button) =>
    heading ? { ...button, label: `${heading} › ${button.label}` } : button,
  );
}

function readDocumentOption(option: Field, depth: number): Button[] {
  const document = unwrap(option.get('label'));
  const content = document.value.parsed();
  const name = nameOf(document.type);
  if (name === 'document-select') return readSubmenu(content, depth);
  if (name === 'input' && nameOf(content.get('validation').get('type')) === 'location') {
    const label = captionOf(unwrap(content.get('label'))) ?? '';
    return [{ label, intent: { kind: 'location', reply: replyWith() } }];
  }
  if (name === 'web-link') {
    const intent = readLinkIntent(content, 'this option');
    const label = plain(content.get('text', 'title')) ?? nameOfIntent(intent);
    return intent ? [{ label, intent }] : [];
  }
  const label = captionOf(name === 'input' ? unwrap(content.get('label')) : document);
  if (!label) return option.get('label').report('missing, so this option is left out') ?? [];
  const answer = readAnswer(unwrap(option.get('value'))) ?? textAnswer(label);
  const pictured = name === 'media-link' && content.get('type').word()?.startsWith('image/');
  const image = pictured ? content.get('previewUri', 'uri').url('media') : undefined;
  return [{ label, image, intent: { kind: 'reply', reply: replyWith(answer) } }];
}

function nameOfIntent(intent: Intent | undefined): string {
  return intent?.kind === 'open' ? intent.url : intent?.kind === 'call' ? intent.number : '';
}

function readDocumentOptions(menu: Field, depth: number): Button[] {
  const options = menu.get('options');
  const buttons = options
    .items(limits.buttons)
    .flatMap((option) => readDocumentOption(option.parsed(), depth));
  if (buttons.length > limits.buttons) {
    options.report(`more than ${limits.buttons} options in all, so the rest are left out`);
  }
  return buttons.slice(0, limits.buttons);
}

type MenuScope = 'transient' | 'persistent' | 'immediate';

function scopeOf(menu: Field): MenuScope {
  const field = menu.get('scope');
  const scope = field.word() ?? 'transient';
  if (scope === 'transient' || scope === 'persistent' || scope === 'immediate') return scope;
  return field.report('not a known scope, so transient is used') ?? 'transient';
}

function lasting(buttons: readonly Button[], once?: boolean): Button[] {
  return buttons.map((button) => ({ ...button, lasting: true, once }));
}

/** The composer's menu is stored, so a sensitive one stays with its message instead. */
function persistent(
  title: string | undefined,
  options: Button[],
  { sensitive }: Scope,
): ChatEvent[] {
  const buttons = lasting(options);
  return sensitive
    ? eventsOf({ blocks: [], buttons })
    : [{ type: 'menu', menu: { title, buttons } }];
}

export const readSelect: Reader = (content, scope) => {
  const text = content.get('text');
  const blocks = textBlocks(text.text());
  const buttons = content.get('options').items(limits.buttons).flatMap(readOption);
  const lasts = scopeOf(content);
  if (lasts === 'persistent') {
    return [...eventsOf({ blocks }), ...persistent(plain(text), buttons, scope)];
  }
  return eventsOf({
    blocks,
    buttons: lasts === 'transient' ? lasting(buttons, true) : buttons,
  });
};

export const readDocumentSelect: Reader = (content, scope) => {
  const header = unwrap(content.get('header'));
  const shown = header.value.present ? scope.read(header) : [];
  const card = asCard(shown);
  const about = {
    text: typeof card?.title === 'string' ? card.title : card?.text,
    url: card?.link?.url,
  };
  const options = readDocumentOptions(content, scope.depth).map((button) =>
    button.intent.kind === 'share' && !button.intent.text && !button.intent.url
      ? { ...button, intent: { ...button.intent, ...about } }
      : button,
  );
  const lasts = scopeOf(content);
  if (lasts === 'persistent') {
    return [...shown, ...persistent(card && captionOf(header), options, scope)];
  }
  const buttons = lasts === 'transient' ? lasting(options) : options;
  if (!card) return [...shown, ...eventsOf({ blocks: [], buttons })];
  const all = [...(card.buttons ?? []), ...buttons];
  // A header of words alone is an ordinary message, not a card.
  return card.media || card.title
    ? eventsOf({ blocks: [{ ...card, buttons: all }] })
    : eventsOf({ blocks: textBlocks(card.text), buttons: all });
};
