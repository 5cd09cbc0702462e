import type { Effect } from '../conversation/chat.js';
import { encodeLazily } from '../dialects/lazy.js';
import { describeProblem, Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { textOf } from '../model/message.js';
import type { Outgoing } from '../model/outgoing.js';
import { emit, tellOwner } from './dom.js';

export function reportError(host: Element, error: unknown): void {
  tellOwner(host, {
    message: causeOf(error),
    code: error instanceof Fault ? error.code : undefined,
  });
}

/** The reducer has already put a mask in place of a secret. */
async function emitSend(host: Element, outgoing: Outgoing): Promise<void> {
  const { id, utterance } = outgoing;
  const text = ('text' in utterance && utterance.text) || '';
  const payload = await encodeLazily(outgoing).catch(() => undefined);
  emit(host, 'send', {
    id,
    text,
    hidden: !!utterance.hidden || utterance.kind === 'start',
    payload,
  });
}

/** Turns what happens in the conversation into the element's events. */
export function emitEffect(host: Element, effect: Effect): void {
  if (effect.type === 'message') {
    const { id, name, sensitive, buttons = [] } = effect.message;
    const text = sensitive ? '' : textOf(effect.message);
    emit(host, 'message', {
      id,
      text,
      buttons: sensitive ? [] : buttons.map(({ label }) => label),
      sender: sensitive ? undefined : name,
      payload: effect.payload,
    });
  } else if (effect.type === 'problem') {
    tellOwner(host, { message: describeProblem(effect.problem), path: effect.problem.path });
  } else if (effect.type === 'send') void emitSend(host, effect.outgoing);
  else if (effect.type === 'handoff') emit(host, 'handoff', { to: effect.to });
  else if (effect.type === 'end') emit(host, 'end');
  else if (effect.type === 'fault') reportError(host, effect.fault);
}
