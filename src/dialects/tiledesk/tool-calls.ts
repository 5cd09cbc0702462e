import type { StepBlock } from '../../model/blocks.js';
import type { ChatEvent, Delivery } from '../../model/events.js';
import type { Field } from '../field.js';
import type { Scope } from './message.js';
import { streamEvents } from './stream.js';

function stepOf(call: Field, at: number): StepBlock | [] {
  const [id, tool] = [call.get('id').text(), call.get('name').text()];
  if (!id || !tool) {
    call.get(id ? 'name' : 'id').report('missing, so this call is left out');
    return [];
  }
  const { value } = call.get('arguments');
  const text = typeof value === 'string' ? value : (JSON.stringify(value, undefined, 2) ?? '');
  return {
    kind: 'step',
    id: `call-${at}`,
    tool,
    text,
    state: 'running',
    call: { id, runsOn: 'page' },
  };
}

/** A message with `toolCalls`, or a stream's last frame with them. The page runs them as it ends. */
export function readToolCalls(scope: Scope, id?: string): Pick<Delivery, 'id' | 'events'> {
  const { message } = scope;
  if (!id) {
    message
      .get('id')
      .report('missing, so these calls are left out, since a replay would run them again');
    return { events: [] };
  }
  const generated = message.get('generated').flag();
  const steps = message.get('toolCalls').items().flatMap(stepOf);
  const words = message.get(message.get('done').flag() ? 'delta' : 'text');
  const events = streamEvents(scope, id, words, true).flatMap((event): ChatEvent[] =>
    event.type === 'done'
      ? [
          ...steps.map((block) => ({ type: 'block', id, block, generated }) as const),
          { ...event, calling: steps.length > 0 && !event.fault },
        ]
      : [event],
  );
  return { id, events };
}
