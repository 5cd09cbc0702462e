import type { Block } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import { isRecord, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Field } from '../field.js';
import { eventsOf, locationOf, required, textBlocks } from '../parts.js';
import { nameOf, plain, unwrap, type Document, type Reader, type Scope } from './document.js';
import { readCollection, readList } from './groups.js';
import { readInput } from './input.js';
import { readMediaLink, readWebLink } from './links.js';
import { readDocumentSelect, readSelect } from './menus.js';
import { readNative } from './native.js';
import * as records from './records.js';
import { readReaction, readReply } from './references.js';

export const deleted: readonly Block[] = [{ kind: 'notice', label: { term: 'deleted' } }];

function showing(read: (content: Field) => readonly Block[]): Reader {
  return (content) => eventsOf({ blocks: read(content) });
}

const readChatState: Reader = (content) => {
  const field = content.get('state');
  const state = field.word() ?? '';
  if (state === 'composing' || state === 'deleting') {
    const ms = content.get('interval').number() ?? 0;
    return [{ type: 'typing', on: true, ms: ms > 0 ? Math.min(ms, limits.waitMs) : undefined }];
  }
  if (state === 'paused' || state === 'gone') return [{ type: 'typing', on: false }];
  if (state !== 'starting') field.report('not a known state, so it is ignored');
  return [];
};

const readResource: Reader = (content, { sensitive }) => {
  const key = required(content.get('key'), 'this resource');
  const { value } = content.get('variables').object();
  const variables = isRecord(value) ? (value as JsonObject) : undefined;
  return key ? [{ type: 'resource', key, variables, ...(sensitive && { sensitive }) }] : [];
};

/** Its `context` is meant for the next bot, not for the visitor. */
const readRedirect: Reader = (content, { sensitive }) => {
  const to = required(content.get('address'), 'this redirect');
  if (!to) return [];
  const blocks = [{ kind: 'notice', label: { term: 'transferred' } } as const];
  return [
    { type: 'message', message: { from: 'system', blocks } },
    { type: 'handoff', to: sensitive ? undefined : to },
  ];
};

const readers: Record<string, Reader> = {
  chatstate: readChatState,
  collection: readCollection,
  contact: showing(records.readContact),
  container: (content, scope) => scope.read(unwrap(content)),
  'copy-and-paste': showing(records.readCopy),
  'document-select': readDocumentSelect,
  external: (content, scope) => scope.read(unwrap(content)),
  input: readInput,
  invoice: showing(records.readInvoice),
  'invoice-status': showing(records.readInvoiceStatus),
  json: readNative,
  list: readList,
  location: showing((content) => {
    const title = plain(content.get('text'));
    const blocks = locationOf(content, title);
    return blocks.length ? blocks : textBlocks(title);
  }),
  'media-link': readMediaLink,
  'payment-receipt': showing(records.readPaymentReceipt),
  reaction: readReaction,
  redirect: readRedirect,
  reply: readReply,
  resource: readResource,
  'satisfaction-survey': showing(records.readSurvey),
  select: readSelect,
  sensitive: (content, scope) => scope.read(unwrap(content), true),
  'ssml-text': showing((content) => textBlocks(required(content.get('text'), 'this message'))),
  ticket: showing(records.readTicket),
  tuple: (content, scope) =>
    [1, 2, 3, 4, 5]
      .map((place) => content.get(`item${place}`))
      .flatMap((item) => (item.present ? scope.read(unwrap(item)) : [])),
  'web-link': readWebLink,
};

/** Whatever words there are in content that cannot be read as its type says. */
function wordsIn(value: Field): ChatEvent[] {
  const content = value.parsed();
  const words = isRecord(content.value)
    ? content.get('text', 'title', 'body', 'description')
    : content;
  return typeof words.value === 'string' ? eventsOf({ blocks: textBlocks(words.text()) }) : [];
}

function readContent({ type, value }: Document, scope: Scope): ChatEvent[] {
  const name = nameOf(type);
  if (name === 'deleted-content') return eventsOf({ blocks: deleted });
  const read = Object.hasOwn(readers, name) ? readers[name] : undefined;
  if (!read && name !== 'text') {
    const which = scope.sensitive ? '' : ` "${name.slice(0, 80)}"`;
    type.report(`unknown content type${which}, so only its text is shown`);
    return wordsIn(value);
  }
  if (!value.present) return value.report('missing, so this message is left out') ?? [];
  if (!read) {
    const text = value.text();
    return text === undefined ? wordsIn(value) : eventsOf({ blocks: textBlocks(text) });
  }
  const content = value.parsed();
  if (!isRecord(content.value)) {
    value.report('expected an object, so only its text is shown');
    // A secret sent without its wrapper is a secret all the same.
    return name === 'sensitive' ? wordsIn(value).map(concealed) : wordsIn(value);
  }
  const before = value.problems.length;
  const events = read(content, scope);
  const mayBeEmpty = name === 'chatstate' || name === 'reaction';
  if (!events.length && !mayBeEmpty && value.problems.length === before) {
    value.report('has nothing to show, so it is left out');
  }
  return events;
}

export function concealed(event: ChatEvent): ChatEvent {
  return event.type === 'message'
    ? { ...event, message: { ...event.message, sensitive: true } }
    : event;
}

/** The events of a document and of all that is inside it. */
export function readDocument(
  document: Document,
  from: Scope['from'],
  depth = 0,
  sensitive = false,
): ChatEvent[] {
  if (depth > limits.nesting) {
    return (
      document.value.report(`nested more than ${limits.nesting} deep, so it is left out`) ?? []
    );
  }
  const events = readContent(document, {
    from,
    depth,
    sensitive,
    read(inner, conceal = false) {
      const within = readDocument(inner, from, depth + 1, sensitive || conceal);
      // Only the outermost wrapper marks, so that the parts inside it still join into cards.
      return conceal && !sensitive ? within.map(concealed) : within;
    },
  });
  if (events.length > limits.items) {
    document.value.report(`more than ${limits.items} messages, so the rest are left out`);
  }
  return events.slice(0, limits.items);
}
