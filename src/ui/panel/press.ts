import type { Button } from '../../model/buttons.js';
import type { Message } from '../../model/message.js';
import { loadOnPress } from '../load-on-press.js';
import type { PanelContext } from '../panel-context.js';
import { hidesLinkTarget } from './dialog.js';

/** Does what a pressed button means. A link has already begun to navigate by itself. */
export function press(button: Button, message: Message | undefined, context: PanelContext): void {
  const { label, intent } = button;
  const { owner } = context;
  if ('action' in intent && intent.action) owner.emit('action', { action: intent.action, label });
  if (intent.kind === 'reply') {
    const choice = {
      kind: 'choice',
      text: label,
      reply: intent.reply,
      hidden: intent.silent,
    } as const;
    context.say(choice, message);
  } else if (intent.kind === 'open') {
    const { reply, target, url } = intent;
    if (reply) context.say({ kind: 'choice', text: label, reply, hidden: true });
    if (target === 'viewer') context.openViewer({ kind: 'page', url, title: label });
    // Or the chat would reopen on the next page and hide it.
    if (target === 'page' && hidesLinkTarget(url)) owner.close();
  } else if (intent.kind !== 'call') {
    void loadOnPress(import('./device-intents.js'), context).then((module) =>
      module?.runDeviceIntent(intent, context, message),
    );
  }
}
