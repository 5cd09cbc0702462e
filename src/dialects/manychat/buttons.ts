import type { Button, Intent, Reply } from '../../model/buttons.js';
import { entryOf, jsonOf, unknownType } from '../common/platform.js';
import type { Field } from '../field.js';
import { required } from '../parts.js';

/** AbsolutChat's format is ManyChat's, less a few types and with `goto`. */
export interface Platform {
  readonly dialect: string;
  readonly name: string;
  readonly version: string;
  readonly lacks: readonly string[];
}

/** Finds the reader for a `type`. One that only the other platform has is shown, and reported. */
export function readerOf<Read>(
  table: Record<string, Read>,
  type: Field,
  platform: Platform,
  lost: string,
): Read | undefined {
  const name = type.word() ?? '';
  if (platform.lacks.includes(name)) {
    type.report(`${platform.name} has no such type, though it works here`);
  }
  return entryOf(table, name) ?? unknownType(type, table, lost);
}

const answerKeys = ['ref', 'target', 'url', 'method', 'payload', 'actions', 'product', 'customer'];

/** What goes back when this is pressed. Headers hold secrets, so they are never kept. */
export function replyOf(field: Field, type: string, { dialect }: Platform): Reply {
  const kept = [...answerKeys, 'success_target'].filter((key) => field.get(key).present);
  const value = Object.fromEntries(kept.map((key) => [key, jsonOf(field.get(key))]));
  return { dialect, value: { type, ...value } };
}

type ReadIntent = (button: Field, reply: Reply) => Intent | undefined;

/** The relay keeps a button's particulars to itself, and leaves a `ref` in their place. */
const answeredWith =
  (key: string, action?: string): ReadIntent =>
  (button, reply) => {
    const field = button.get(key, 'ref');
    if (!field.present) return field.report('missing, so this button is left out');
    return { kind: 'reply', reply, action: action ?? button.get('target').text() };
  };

const intents: Record<string, ReadIntent> = {
  url(button, reply) {
    const framed = button.get('webview_size').present;
    const url = button.get('url').url(framed ? 'frame' : 'link', 'this button');
    const told = button.get('ref').present || button.get('actions').items().length > 0;
    const target = framed ? 'viewer' : 'tab';
    return url ? { kind: 'open', url, target, ...(told && { reply }) } : undefined;
  },
  call(button) {
    const number = required(button.get('phone'), 'this button');
    return number ? { kind: 'call', number } : undefined;
  },
  share: () => ({ kind: 'share' }),
  node: answeredWith('target'),
  flow: answeredWith('target'),
  content: answeredWith('target'),
  buy: answeredWith('product', 'buy'),
  dynamic_block_callback: answeredWith('url'),
};

/** `shared` is what a share button passes on: the card or message that it is under. */
export function readButton(
  button: Field,
  platform: Platform,
  shared?: { text?: string; url?: string },
): Button | undefined {
  const type = button.get('type');
  const reply = replyOf(button, type.word() ?? '', platform);
  const intent = readerOf(intents, type, platform, 'this button')?.(button, reply);
  if (!intent) return undefined;
  const caption = button.get('caption');
  const label = intent.kind === 'reply' ? required(caption, 'this button') : (caption.text() ?? '');
  if (label === undefined) return undefined;
  return { label, intent: intent.kind === 'share' ? { ...intent, ...shared } : intent };
}
