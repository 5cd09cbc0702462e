// Playwright cannot drive Debian's Firefox or WebKit, so these speak WebDriver to them.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { WebSocket } from 'ws';
import { findOnPath } from '../../scripts/run.js';
import { freePort } from '../support/redis.js';

export interface Driver {
  visit(url: string): Promise<unknown>;
  /** Resolves to the JSON value of an expression, which may be a promise. */
  evaluate(expression: string): Promise<unknown>;
  /** Real input, as one WebDriver input source and its actions. */
  perform(source: object): Promise<unknown>;
  /** A PNG in Base64. */
  screenshot(): Promise<string>;
  close(): Promise<void>;
}

const untilUp = <T>(connect: () => Promise<T>) => vi.waitFor(connect, { timeout: 90_000 });

async function end(child: ChildProcess) {
  if (child.kill()) await once(child, 'exit');
}

/** Firefox over WebDriver BiDi. All but loopback goes to `proxyPort`, so its own calls stay here. */
export async function firefox(proxyPort: number): Promise<Driver> {
  const profile = await mkdtemp(join(tmpdir(), 'tessera-firefox-'));
  const preferences = {
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': proxyPort,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': proxyPort,
    'network.proxy.failover_direct': false,
    'network.proxy.allow_bypass': false,
    'network.dns.disabled': true,
    'network.trr.mode': 5,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
  };
  const lines = Object.entries(preferences).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
  );
  await writeFile(join(profile, 'user.js'), lines.join('\n'));
  const port = await freePort();
  const child = spawn(
    findOnPath(['firefox-esr', 'firefox'])!,
    ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port', `${port}`],
    { stdio: 'ignore' },
  );
  process.once('exit', () => child.kill());
  const socket = await untilUp(async () => {
    const socket = new WebSocket(`ws://127.0.0.1:${port}/session`);
    await once(socket, 'open');
    return socket;
  });

  const waiting: ((answer) => void)[] = [];
  socket.on('message', (data) => {
    const answer = JSON.parse(`${data}`);
    waiting[answer.id]?.(answer);
  });
  async function send(method: string, params: object) {
    socket.send(JSON.stringify({ id: waiting.length, method, params }));
    const { error, message, result } = await new Promise<never>((done) => waiting.push(done));
    if (error) throw new Error(`${method}: ${message}`);
    return result;
  }
  await send('session.new', { capabilities: {} });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  return {
    visit: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    async evaluate(source) {
      const { result, exceptionDetails } = await send('script.evaluate', {
        expression: `Promise.resolve(${source}).then((value) => JSON.stringify(value ?? null))`,
        target: { context },
        awaitPromise: true,
      });
      if (exceptionDetails) throw new Error(exceptionDetails.text);
      return JSON.parse(result.value);
    },
    perform: (source) => send('input.performActions', { context, actions: [source] }),
    screenshot: async () => (await send('browsingContext.captureScreenshot', { context })).data,
    async close() {
      socket.terminate();
      await end(child);
      await rm(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** WebKitGTK's MiniBrowser over classic WebDriver. It makes no calls of its own. */
export async function webkit(): Promise<Driver> {
  const port = await freePort();
  const child = spawn('WebKitWebDriver', [`--port=${port}`], { stdio: 'ignore' });
  process.once('exit', () => child.kill());
  async function send(path: string, body?: object, method = body ? 'POST' : 'GET') {
    const url = `http://127.0.0.1:${port}${path}`;
    const response = await fetch(url, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  }
  await untilUp(() => send('/status'));
  const session = `/session/${(await send('/session', { capabilities: {} })).sessionId}`;
  await send(`${session}/window/rect`, { width: 1100, height: 900 });
  return {
    visit: (url) => send(`${session}/url`, { url }),
    evaluate: (source) => send(`${session}/execute/sync`, { script: `return ${source}`, args: [] }),
    perform: (source) => send(`${session}/actions`, { actions: [source] }),
    screenshot: () => send(`${session}/screenshot`),
    async close() {
      await send(session, undefined, 'DELETE').finally(() => end(child));
    },
  };
}
