import { expect, it } from 'vitest';
import { Fault } from '../../../src/model/fault.js';
import { playSchedule, type Sabotage } from '../../support/simulation/schedule.js';
import { playVisitors, type VisitorSabotage } from '../../support/simulation/visitors.js';

async function failures(seeds: number, sabotage?: Sabotage | VisitorSabotage, play = playSchedule) {
  const found: string[] = [];
  // Schedules share nothing, so a batch can share each turn of the event loop.
  for (let first = 1; first <= seeds; first += 10) {
    const batch = Array.from({ length: 10 }, async (_, at) => {
      const broken = await play(first + at, sabotage);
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
      const adapter = await connect(resend ? host : { ...host, setAbilities() {} });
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

it(`keeps users apart in ${schedules} schedules of sign-outs`, { timeout: 600_000 }, async () => {
  expect((await failures(schedules, undefined, playVisitors)).slice(0, 10)).toEqual([]);
});

it('notices when the first token is used for all', async () => {
  const oneToken: VisitorSabotage = ({ connect }, token) => ({
    connect: (host) => connect!(host, async () => ({ token })),
  });
  const found = (await failures(50, oneToken, playVisitors)).join();
  expect(found).toContain("another tab's token");
  expect(found).toContain('as another user');
});

it('notices when a sign-out reaches neither storage nor the other tabs', async () => {
  const inThisTab: VisitorSabotage = () => ({ signOuts: undefined });
  expect((await failures(50, inThisTab, playVisitors)).join()).toContain('outlived a sign-out');
});
