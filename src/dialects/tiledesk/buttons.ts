import type { Button, Reply, Target } from '../../model/buttons.js';
import { limits } from '../../model/limits.js';
import { safeUrl } from '../../model/url.js';
import type { Field } from '../field.js';

/** The value of a reply is the name of its action, when it has one. */
export function replyWith(action?: string): Reply {
  return { dialect: 'tiledesk', value: action };
}

export function replyButton(label: string, action?: string, silent?: boolean): Button {
  return { label, intent: { kind: 'reply', reply: replyWith(action), action, silent } };
}

/** What cannot be framed, such as `mailto:`, opens as any other link does. */
export function targetOf(name: string | undefined, url: string): Target {
  if (name === 'self' && safeUrl(url, 'frame')) return 'viewer';
  return name === 'parent' ? 'page' : 'tab';
}

export function linkButton(label: string, link: Field, target?: string): Button | undefined {
  const url = link.url('link', 'this button');
  if (!url) return undefined;
  return { label: label || url, intent: { kind: 'open', url, target: targetOf(target, url) } };
}

function readButton(item: Field): Button | undefined {
  const value = typeof item.value === 'object' ? item.get('value', 'label') : item;
  const label = value.text()?.trim() ?? '';
  const link = item.get('link');
  const action = item.get('action');
  const type = item.get('type').word() ?? (link.present ? 'url' : action.present && 'action');
  const leaveOut = (field: Field, why = 'missing'): undefined =>
    field.report(`${why}, so this button is left out`);

  if (type === 'url') return linkButton(label, link, item.get('target').word());
  if (!label) return leaveOut(value);
  if (!type || type === 'text') return replyButton(label);
  if (type !== 'action') return leaveOut(item.get('type'), 'not text, url or action');
  const name = action.text()?.trim();
  const echo = item.get('show_echo', 'show_reply').flag();
  // Tiledesk's own widget sends the label of a button whose action is empty.
  if (action.value === undefined) action.report('missing, so this button sends only its label');
  return replyButton(label, name || undefined, !echo);
}

export function readButtons(list: Field): Button[] {
  return list.items(limits.buttons).flatMap((item) => readButton(item) ?? []);
}
