import { expect, it } from 'vitest';
import { Fault } from '../../../src/model/fault.js';
import { playSchedule, type Sabotage } from '../../support/simulation/schedule.js';

async function failures(seeds: number, sabotage?: Sabotage) {
  const found: string[] = [];
  // Schedules share nothing, so a batch can share each turn of the event loop.
  for (let first = 1; first <= seeds; first += 10) {
    const batch = Array.from({ length: 10 }, async (_, at) => {
      const broken = await playSchedule(first + at, sabotage);
      return broken.map((promise) => `seed ${first + at}: ${promise}`);
    });
    found.push(...(await Promise.all(batch)).flat());
  }
  return found;
}

const schedules = Number(process.env.TESSERA_SCHEDULES ?? 1000);

it(
  `loses, doubles and reorders nothing in ${schedules} schedules`,
  { timeout: 600_000 },
  async () => {
    expect((await failures(schedules)).slice(0, 10)).toEqual([]);
  },
);

it('notices when de-duplication is broken', async () => {
  const withoutIds: Sabotage = ({ decode }) => ({
    decode: async (payload) =>
      (await decode(payload)).map(({ events }) => ({
        events: events.map((event) =>
          event.type === 'message'
            ? { ...event, message: { blocks: event.message.blocks } }
            : event,
        ),
      })),
  });
  expect((await failures(100, withoutIds)).join()).toContain('doubled in the log');
});

/** Changes what the adapter tells the outbox about whether a send may be repeated. */
const resending =
  (resend: boolean): Sabotage =>
  ({ connect }) => ({
    async connect(host) {
      const adapter = await connect(resend ? host : { ...host, able() {} });
      const send = (outgoing) =>
        adapter.send(outgoing).catch(({ code, message }) => {
          throw new Fault(code, message, { resend });
        });
      return { ...adapter, send };
    },
  });

it('notices when nothing is resent', async () => {
  expect((await failures(100, resending(false))).join()).toContain(
    'lost or reordered at the server',
  );
});

it('notices when a plain bot is sent what it may have already', async () => {
  expect((await failures(400, resending(true))).join()).toContain('doubled at the server');
});
