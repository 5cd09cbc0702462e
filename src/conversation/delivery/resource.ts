import type { ChatEvent, Delivery } from '../../model/events.js';
import type { Problem } from '../../model/fault.js';
import { causeOf } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { sleep, within } from '../clock.js';
import type { ResourceEvent } from '../state/types.js';
import type { BackendConnection } from './connection.js';
import type { Dispatcher } from './types.js';

function asSensitive(event: ChatEvent): ChatEvent {
  if (event.type === 'message') return { ...event, message: { ...event.message, sensitive: true } };
  return event.type === 'resource' ? { ...event, sensitive: true } : event;
}

async function load(
  exchange: Dispatcher,
  connection: BackendConnection,
  resource: ResourceEvent,
): Promise<Delivery[] | undefined> {
  const { options } = exchange;
  const { key, variables, depth = 0 } = resource;
  const deadline = options.now() + limits.waitMs;
  if (depth >= limits.nesting) throw new Error(`resources nest more than ${limits.nesting} deep`);
  let payload = await options.resource(key, variables);
  if (payload === undefined && exchange.state.started) await connection.connect();
  payload ??= await connection.adapter?.resource?.(key, variables);
  if (payload === undefined) throw new Error('nothing has this key');
  // Throws for what has no JSON, which could not be stored.
  payload = JSON.parse(JSON.stringify(payload));
  for (let failures = 1; options.now() < deadline && !exchange.closed; failures++) {
    const deliveries = await options.decode(payload).catch(() => undefined);
    if (deliveries) return deliveries;
    await sleep(options, options.backOff(failures));
  }
  return undefined;
}

/** Fetches the events behind a `resource` event. When there are none, a problem says why. */
export async function resolveResource(
  exchange: Dispatcher,
  connection: BackendConnection,
  resource: ResourceEvent,
): Promise<void> {
  const { key, past, sensitive, depth = 0 } = resource;
  let deliveries: Delivery[] = [];
  let problems: Problem[];
  try {
    const loaded = await within(
      exchange.options,
      limits.waitMs,
      load(exchange, connection, resource),
    );
    if (!loaded) throw new Error('it took too long');
    deliveries = loaded;
    problems = loaded.flatMap(({ problems = [] }) => problems);
  } catch (error) {
    problems = [{ path: key, message: `${causeOf(error)}, so this resource is left out` }];
  }
  const events = deliveries
    .flatMap(({ events }) => events)
    .map((event) => ({ ...(sensitive ? asSensitive(event) : event), past, depth: depth + 1 }));
  exchange.dispatch({ type: 'resolved', events, problems });
}
