import type { Block } from '../../model/blocks.js';
import type { Button, Intent, Reply } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import type { JsonObject } from '../../model/json.js';
import { phoneForm } from '../common/platform.js';
import type { Field } from '../field.js';
import { required } from '../parts.js';

const reply = (value: JsonObject = {}): Reply => ({ dialect: 'telegram', value });

/** Telegram's own limit. A month's calendar takes more than 50 keys. */
const mostKeys = 100;

/** The buttons of a keyboard in reading order, with the first of each row marked. */
function readRows(keyboard: Field, readKey: (key: Field) => Button | undefined): Button[] {
  let room = mostKeys;
  const buttons = keyboard.items(mostKeys).flatMap((row) => {
    // A row may be a lone key.
    const keys = Array.isArray(row.value) ? row.items(mostKeys) : [row];
    const kept = keys.slice(0, Math.max(room, 0)).flatMap((key) => readKey(key) ?? []);
    room -= keys.length;
    return kept.map((button, at) => (at ? button : { ...button, startsRow: true }));
  });
  if (room < 0) keyboard.report(`more than ${mostKeys} buttons, so the rest are left out`);
  return buttons;
}

function linkOf(key: Field): Intent | undefined {
  const app = key.get('web_app');
  const holder = app.present ? app : key.get('login_url').present ? key.get('login_url') : key;
  const url = holder.get('url').url(app.present ? 'frame' : 'link', 'this button');
  return url ? { kind: 'open', url, target: app.present ? 'viewer' : 'tab' } : undefined;
}

function inlineIntent(key: Field, message: string | undefined): Intent | undefined {
  const data = key.get('callback_data').text();
  if (data) return { kind: 'reply', reply: reply({ data, message }) };
  if (key.get('url', 'web_app', 'login_url').present) return linkOf(key);
  const copied = key.get('copy_text').get('text').text();
  if (copied) return { kind: 'copy', text: copied };
  const query = key.get('switch_inline_query').text();
  if (query) return { kind: 'share', text: query };
  return key.report(
    'needs callback_data, url, web_app, login_url, copy_text or switch_inline_query, so it is left out',
  );
}

function inlineButton(key: Field, message: string | undefined): Button | undefined {
  const text = key.get('text');
  // A calendar fills the gaps in its weeks with keys that read as a space.
  const label = text.value === ' ' ? ' ' : required(text, 'this button');
  const intent = label && inlineIntent(key, message);
  return intent ? { label, intent, lasting: true } : undefined;
}

function keyboardButton(key: Field): Button | undefined {
  const label = required(typeof key.value === 'object' ? key.get('text') : key, 'this button');
  if (!label) return undefined;
  if (key.get('request_location').flag()) {
    return { label, intent: { kind: 'location', reply: reply() } };
  }
  const intent = key.get('web_app').present
    ? linkOf(key)
    : { kind: 'reply' as const, reply: reply() };
  return intent && { label, intent };
}

interface Markup {
  readonly blocks: Block[];
  readonly buttons: Button[];
  /** What follows the message. */
  readonly events: ChatEvent[];
}

/** `message` is the id that a callback query names. */
export function readMarkup(markup: Field, message: string | undefined): Markup {
  const inline = readRows(markup.get('inline_keyboard'), (key) =>
    inlineButton(key.object(), message),
  );
  const blocks: Block[] = [];
  const keys = readRows(markup.get('keyboard'), (key) => {
    const button = keyboardButton(key);
    if (!button || !key.get('request_contact').flag()) return button;
    blocks.push(phoneForm(button.label, reply()));
    return undefined;
  });

  const events: ChatEvent[] = [];
  // A keyboard stays until it is replaced or removed, which here is the composer's menu.
  if (markup.get('keyboard').present || markup.get('remove_keyboard').flag()) {
    const stays = !markup.get('one_time_keyboard').flag();
    const buttons = stays ? keys.map((key) => ({ ...key, lasting: true })) : [];
    events.push({ type: 'menu', menu: { buttons } });
  }
  const placeholder = markup.get('input_field_placeholder').text();
  const forced = markup.get('force_reply').flag();
  if (placeholder || forced) {
    const answer = forced ? reply({ message }) : undefined;
    events.push({ type: 'input', input: { placeholder, reply: answer } });
  }
  return { blocks, buttons: [...inline, ...keys], events };
}
