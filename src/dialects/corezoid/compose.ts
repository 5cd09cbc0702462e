import { isRecord, type Json, type JsonObject } from '../../model/json.js';
import { fillTemplate, fillText } from '../common/fill.js';
import { jsonOf } from '../common/platform.js';
import { Field } from '../field.js';

/** In the order of how well a page can show them. */
const channels = ['facebook', 'telegram', 'viber', 'abc'] as const;
const attachmentKeys =
  `type buttons items title images receivedMessage multipleSelection carouselRows
  carouselColumns image_aspect_ratio one_time_keyboard input_field_placeholder InputFieldState`.split(
    /\s+/,
  );
const mostItems = 1000;
/** Characters of template, summed over all items. */
const mostExpanded = 2_000_000;

/** The exit button's label when the owner's localization has none. The widget translates it. */
export const defaultExit = '🚪 Exit';

/** The owner's state diagrams, for tasks that do not bring their own, and the visitor's language. */
export interface Configs {
  readonly localization?: JsonObject;
  readonly attachments?: JsonObject;
  readonly lang?: string;
}

/** A message with every text and value in place, and nothing else of the task that it came from. */
export interface Composed extends JsonObject {
  readonly channel?: string;
  readonly text?: string;
  readonly parse_mode?: string;
  /** Whose format the attachment is in, and where in the task it stood. */
  readonly format?: string;
  readonly path?: string;
  readonly attachment?: Json;
  /** For a dynamic attachment: its template, filled once for each item. */
  readonly entries?: readonly Json[];
  readonly currentPage?: number;
  /** The label of the exit button. */
  readonly exit?: string;
}

/** Corezoid's own examples spell Ukrainian both ways. */
function languagesFor(tag = ''): [string, ...string[]] {
  const base = tag.toLowerCase().split(/[-_]/)[0] ?? '';
  return [tag, base, ...(/^u[ak]$/.test(base) ? ['uk', 'ua'] : []), 'en'];
}

function formatOf(attachment: Field): string {
  const type = attachment.get('type').word();
  if (type?.endsWith('list_picker')) return 'abc';
  const list = attachment.get('buttons', 'items').value;
  const first = new Field(Array.isArray(list) ? list[0] : list);
  if (first.get('ActionBody', 'ActionType').present) return 'viber';
  return type?.endsWith('keyboard') ? 'telegram' : 'facebook';
}

/** The attachment in a task that is itself one. Its other parameters may be private. */
function storedPart(task: Field): JsonObject {
  const keys = [...channels, ...attachmentKeys].filter((key) => task.get(key).present);
  return Object.fromEntries(keys.map((key) => [key, jsonOf(task.get(key))]));
}

/** The attachment for the task's channel, or else the best one that is stored. */
function chooseAttachment(task: Field, configs: Configs): [string, Field] | undefined {
  const id = task.get('attachment_id');
  let stored = task.get('attachment').object();
  if (!stored.present && id.present) {
    const own = task.get('attachments');
    const diagram = own.present ? own.object() : new Field(configs.attachments, [], 'attachments');
    const found = diagram.get(id.text() ?? '');
    if (!found.present) return id.report('not among the attachments, so it is left out');
    stored = new Field(found.value, task.problems, found.path).object();
  } else if (!stored.present) {
    // A task often still carries the visitor's own message, which has a `type`.
    const message = task.get('message');
    if (message.present && !message.get('type').present) return ['facebook', message.object()];
    if (!task.get('buttons', 'items', ...channels).present) return undefined;
    stored = new Field(storedPart(task), task.problems, task.path);
  }
  if (stored.get('attachment').present) stored = stored.get('attachment').object();
  const asked = channels.filter((name) => name === task.get('channel').word());
  const format = [...asked, ...channels].find((name) => stored.get(name).present);
  if (format) return [format, stored.get(format).object()];
  if (stored.get('type').present) return [formatOf(stored), stored];
  return stored.report(`has no attachment for ${channels.join(', ')}, so it is left out`);
}

/** Does what Corezoid's Send Message process does: localises, then puts the values in. */
export function compose(task: Field, configs: Configs): Composed {
  const own = task.get('localization');
  const texts = own.present ? own.object() : new Field(configs.localization);
  const languages = languagesFor(task.get('language').text() ?? configs.lang);

  function translate(key: string): string | undefined {
    const entry = texts.get(key, `/${key}`);
    if (!isRecord(entry.value)) return entry.text();
    return entry.get(...languages, ...Object.keys(entry.value)).text();
  }

  function valueOf(name: string, place: Field, item?: Field): Json {
    const from = (holder?: Field): unknown =>
      name.split('.').reduce((field, key) => field?.get(key), holder)?.value;
    const value = from(item) ?? from(task);
    if (value === undefined) place.report(`{{${name}}} has no value, so it is left blank`);
    return isRecord(value) || Array.isArray(value)
      ? JSON.stringify(value)
      : ((value ?? '') as Json);
  }

  const lookUpAt =
    (place: Field, item?: Field) =>
    (name: string): Json => {
      if (!name.startsWith("t'")) return valueOf(name, place, item);
      const key = name.slice(2);
      const text = translate(key);
      if (text === undefined) place.report(`"${key}" is not in the localization, so the key shows`);
      return fillText(text ?? key, (inner) => valueOf(inner, place, item));
    };

  const textId = task.get('text_id');
  const written = task.get('text').text();
  const key = textId.text();
  const head = {
    channel: task.get('channel').text(),
    parse_mode: task.get('parse_mode').text(),
    text: written
      ? fillText(written, lookUpAt(task.get('text')))
      : key && (lookUpAt(textId)(`t'${key}`) as string),
  };
  const [format, stored] = chooseAttachment(task, configs) ?? [];
  if (!stored || !isRecord(stored.value)) return head;

  const attachment = stored.value as JsonObject;
  const place = { ...head, format, path: stored.path };
  const items = task.get('items');
  if (!items.present || stored.path === task.path) {
    return { ...place, attachment: fillTemplate(attachment, lookUpAt(stored)) };
  }
  const template = jsonOf(stored.get('items', 'buttons')) ?? [];
  const most = Math.min(mostItems, Math.ceil(mostExpanded / JSON.stringify(template).length));
  const exit = translate('exit');
  const frame = Object.entries(attachment).filter(([name]) => !/^(items|buttons)$/i.test(name));
  return {
    ...place,
    attachment: fillTemplate(Object.fromEntries(frame), lookUpAt(stored)),
    entries: items.items(most).map((item) => fillTemplate(template, lookUpAt(item, item)) ?? []),
    currentPage: task.get('currentPage').number(),
    exit: task.get('disableExitButton').flag() ? undefined : exit ? `🚪 ${exit}` : defaultExit,
  };
}
