import type { ChatEvent, Delivery } from '../model/events.js';
import { causeOf } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Link } from './link.js';
import type { Context, Queued } from './state.js';

export type Resource = Extract<Queued, { type: 'resource' }>;

function conceal(event: ChatEvent): ChatEvent {
  if (event.type === 'message') return { ...event, message: { ...event.message, sensitive: true } };
  return event.type === 'resource' ? { ...event, sensitive: true } : event;
}

/** The events behind a `resource` event. When there are none, a problem says why. */
export async function fetchResource(
  context: Context,
  link: Link,
  event: Resource,
): Promise<Queued[]> {
  const { deps } = context;
  const { key, variables, past, sensitive } = event;
  const depth = (event.depth ?? 0) + 1;
  let cancel: (() => void) | undefined;

  async function find(): Promise<Delivery[]> {
    if (depth > limits.nesting) throw new Error(`resources nest more than ${limits.nesting} deep`);
    let payload = await deps.resource(key, variables);
    if (payload === undefined && context.view.started) await link.connect();
    payload ??= await link.adapter?.resource?.(key, variables);
    if (payload === undefined) throw new Error('nothing has this key');
    for (let failures = 1; cancel && !context.closed; failures++) {
      const deliveries = await deps.decode(payload).catch(() => undefined);
      if (deliveries) return deliveries;
      await new Promise<void>((resolve) => deps.after(deps.backOff(failures), resolve));
    }
    return [];
  }

  const late = new Promise<never>((_, reject) => {
    cancel = deps.after(limits.waitMs, () => reject(new Error('it took too long')));
  });
  const deliveries = await Promise.race([find(), late]).catch((error): Delivery[] => {
    const message = `${causeOf(error)}, so this resource is left out`;
    return [{ events: [], problems: [{ path: key, message }] }];
  });
  cancel?.();
  cancel = undefined;
  return deliveries.flatMap(({ events, problems }) => {
    problems?.forEach((problem) => context.emit({ type: 'problem', problem }));
    return events.map((each) => ({ ...(sensitive ? conceal(each) : each), past, depth }));
  });
}
