import { ConfigError, readKeys } from '../keys.js';
import { packageRoot } from '../package-root.js';
import { explainListening, stopSignal } from './running.js';

interface Demo {
  startDemo(options: { port: number }): Promise<{ url: string; close(): unknown }>;
}

const keys = {
  port: { type: 'number', about: 'the port', default: 8080, range: [0, 65535] },
} as const;

export async function demo(args: readonly string[]): Promise<number> {
  if (args.includes('--help') || args.includes('-h')) {
    console.log(`Usage: tessera-chat demo [--port PORT]

Serves the demo shop and its bot on loopback. PORT sets the port too (${keys.port.default}).`);
    return 0;
  }
  const flag = /^(?:--port[= ](\S+))?$/.exec(args.join(' '));
  if (!flag) throw new ConfigError(args.join(' '), 'the only flag of demo is --port PORT');
  const { port } = readKeys(keys, { port: flag[1] ?? process.env.PORT });
  const module = new URL('demo/server.js', packageRoot()).href;
  const { startDemo } = (await import(/* @vite-ignore */ module)) as Demo;
  const running = await startDemo({ port }).catch((error: unknown) => {
    throw explainListening(error, port, `set another, as in PORT=${port + 1}`);
  });
  const stopped = stopSignal();
  console.log(`The demo is running at ${running.url}\nCtrl+C stops it.`);
  await stopped;
  await running.close();
  return 0;
}
