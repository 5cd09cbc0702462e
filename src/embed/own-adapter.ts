import { adapters } from '../adapters/table.js';
import { encodeLazily } from '../dialects/lazy.js';
import type { CreateAdapter } from '../model/adapter.js';
import { attempt } from '../model/attempt.js';
import { Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import type { TesseraAdapter } from './public-types.js';
import type { Settings } from './settings.js';

/** Gives the owner's adapter the small, lasting interface, and none of the inner model. */
export function wrapAdapter(create: TesseraAdapter): CreateAdapter {
  return (host) => {
    host.status('online');
    const own = create({
      conversationId: host.conversationId,
      receive(payload) {
        // As plain JSON, since a payload is stored and passed on to other tabs.
        const json = attempt(() => JSON.stringify(payload));
        if (json) host.receive(JSON.parse(json));
        else
          host.report(new Fault('server', `receive() takes JSON, but got this ${typeof payload}`));
      },
      status: (connection) => host.status(connection),
    });
    if (typeof (own as Partial<typeof own> | undefined)?.send !== 'function') {
      throw new TypeError('the adapter function must return an object with send(), and no promise');
    }
    return {
      async send(outgoing) {
        const payload = await encodeLazily(outgoing);
        try {
          await own.send(payload);
        } catch (error) {
          throw new Fault('server', causeOf(error));
        }
      },
      close() {
        try {
          own.close?.();
        } catch (error) {
          // The reset or removal that called it must go on.
          console.error('Tessera: the adapter’s close() failed.', error);
        }
      },
    };
  };
}

/** The adapter when none that is built in applies: the owner's own, or none at all. */
export function adapterFor(settings: Settings): CreateAdapter {
  const own = settings.raw('adapter');
  if (typeof own === 'function') return wrapAdapter(own as TesseraAdapter);
  // With no backend named, the page is the bot: it hears `tessera-send` and calls `receive()`.
  if (!settings.text('adapter')) return wrapAdapter(() => ({ send: () => undefined }));
  settings.refuse('adapter', Object.keys(adapters).join(', '));
  return wrapAdapter(() => ({ send: () => Promise.reject(new Error('there is no such adapter')) }));
}
