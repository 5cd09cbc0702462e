import type { Effect } from '../conversation/chat.js';
import { encodeLazily } from '../dialects/lazy.js';
import { describeProblem, Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { textOf } from '../model/message.js';
import type { Outgoing } from '../model/outgoing.js';
import type { TesseraEvents } from './public-types.js';
import type { Shell } from './shell/shell.js';

/** Tells the owner, in the console and in `tessera-error`. */
export function tellOwner(shell: Shell, detail: TesseraEvents['tessera-error']): void {
  console.warn(`Tessera: ${detail.message}`);
  shell.emit('error', detail);
}

export function reportError(shell: Shell, error: unknown): void {
  tellOwner(shell, {
    message: causeOf(error),
    code: error instanceof Fault ? error.code : undefined,
  });
}

async function emitSend(shell: Shell, outgoing: Outgoing): Promise<void> {
  const { id, utterance } = outgoing;
  const secret = 'secret' in utterance && utterance.secret;
  const text = (!secret && 'text' in utterance && utterance.text) || '';
  const payload = secret ? undefined : await encodeLazily(outgoing).catch(() => undefined);
  shell.emit('send', {
    id,
    text,
    hidden: !!utterance.hidden || utterance.kind === 'start',
    payload,
  });
}

/** Turns what happens in the conversation into the element's events. */
export function emitEffect(shell: Shell, effect: Effect): void {
  if (effect.type === 'message') {
    const { id, sensitive, buttons = [] } = effect.message;
    const text = sensitive ? '' : textOf(effect.message);
    shell.emit('message', {
      id,
      text,
      buttons: sensitive ? [] : buttons.map(({ label }) => label),
    });
  } else if (effect.type === 'problem') {
    tellOwner(shell, { message: describeProblem(effect.problem), path: effect.problem.path });
  } else if (effect.type === 'send') void emitSend(shell, effect.outgoing);
  else if (effect.type === 'handoff') shell.emit('handoff', { to: effect.to });
  else if (effect.type === 'fault') reportError(shell, effect.fault);
}
