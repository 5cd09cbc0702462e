import type { Button, Intent, OpenIntent, Reply } from '../../model/buttons.js';
import type { InputRequest } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import { safeUrl } from '../../model/url.js';
import type { Field } from '../field.js';
import { required, type Content } from '../parts.js';

/** What a visitor can press. */
export interface Click {
  readonly kind: 'postback' | 'quick_reply';
  readonly title: string;
  readonly payload: string;
}

/** Makes the answer to a click. Without one, the answer is typed text or a location. */
export type MakeReply = (click?: Click) => Reply;

/** A link opens in the panel when it asks for a web view of less than the full height. */
export function readLink(link: Field, lost: string): OpenIntent | undefined {
  const url = link.get('url').url('link', lost);
  if (!url) return undefined;
  const partial = /^(compact|tall)$/.test(link.get('webview_height_ratio').word() ?? '');
  return { kind: 'open', url, target: partial && safeUrl(url, 'frame') ? 'viewer' : 'tab' };
}

function readClick(kind: Click['kind'], button: Field, reply: MakeReply): Intent | undefined {
  const title = required(button.get('title'), 'this button');
  if (!title) return undefined;
  const field = button.get('payload');
  const sent = field.present && typeof field.value === 'object' ? field.value : undefined;
  const payload = sent ? JSON.stringify(sent) : (field.text() ?? title);
  return { kind: 'reply', reply: reply({ kind, title, payload }) };
}

function readIntent(button: Field, reply: MakeReply, shared?: Shared): Intent | undefined {
  const type = button.get('type');
  switch (type.word() ?? (button.get('url').present ? 'web_url' : 'postback')) {
    case 'postback':
      return readClick('postback', button, reply);
    case 'web_url':
    case 'account_link':
      return readLink(button, 'this button');
    case 'phone_number': {
      const number = required(button.get('payload'), 'this button');
      return number ? { kind: 'call', number } : undefined;
    }
    case 'element_share':
      return { kind: 'share', ...shared };
    default:
      return type.report('not a button that works outside Messenger, so it is left out');
  }
}

/** What a share button passes on. */
interface Shared {
  readonly text?: string;
  readonly url?: string;
}

/** A template's buttons. As in Messenger, they can be pressed again at any time. */
export function readButtons(holder: Field, reply: MakeReply, shared?: Shared): Button[] {
  return holder
    .get('buttons')
    .items(limits.buttons)
    .flatMap((button) => {
      const intent = readIntent(button.object(), reply, shared);
      return intent ? { label: button.get('title').text() ?? '', intent, lasting: true } : [];
    });
}

/**
 * Messenger offers the profile's email address or phone number as one more reply. Here it is typed,
 * and the visitor stays free to write something else.
 */
export function readQuickReplies(list: Field, reply: MakeReply): Omit<Content, 'blocks'> {
  let input: InputRequest | undefined;
  const buttons = list.items(limits.buttons).flatMap((item): Button | [] => {
    const field = item.object().get('content_type');
    const type = field.word() ?? 'text';
    if (type === 'location') return { label: '', intent: { kind: 'location', reply: reply() } };
    if (type === 'user_email' || type === 'user_phone_number') {
      const expects = type === 'user_email' ? 'email' : 'tel';
      const both = input && input.expects !== expects;
      input = { expects: both ? undefined : expects, optional: true, reply: reply() };
      return [];
    }
    const intent =
      type === 'text'
        ? readClick('quick_reply', item, reply)
        : field.report('not a known kind of quick reply, so it is left out');
    const image = item.get('image_url').url('media');
    return intent ? { label: item.get('title').text() ?? '', intent, image } : [];
  });
  return { buttons, input };
}
