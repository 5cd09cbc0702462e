import { ConfigError, key, readKeys } from '../config-keys.js';
import { packageRoot } from '../package-root.js';
import { asksForHelp, Flags } from './flags.js';
import { explainListening, stopSignal } from './process.js';

interface Demo {
  startDemo(options: { port: number }): Promise<{ url: string; close(): unknown }>;
}

const defaultPort = 8080;
const keys = {
  port: key.number('the port', 0, 65535).default(defaultPort),
};

export async function demo(args: readonly string[]): Promise<number> {
  if (asksForHelp(args)) {
    console.log(`Usage: tessera-chat demo [--port PORT]

Serves the demo shop and its bot on loopback. PORT sets the port too (${defaultPort}).`);
    return 0;
  }
  const flags = new Flags(args, 'demo');
  const given = flags.take('port')?.at(-1);
  const [unknown] = [...flags.remaining, ...flags.words];
  if (unknown) throw new ConfigError(unknown, 'the only flag of demo is --port PORT');
  if (given === '') throw new ConfigError('port', '--port needs a value');
  const { port } = readKeys(keys, { port: given ?? process.env.PORT });
  const module = new URL('demo/server.js', packageRoot()).href;
  const { startDemo } = (await import(/* @vite-ignore */ module)) as Demo;
  const running = await startDemo({ port }).catch((error: unknown) => {
    throw explainListening(error, port, `set another, as in PORT=${port + 1}`);
  });
  const stopped = stopSignal();
  console.log(
    `The demo is running at ${running.url}\nAn assistant with tools is at ${running.url}/docs/\nThe playground is at ${running.url}/playground/\nCtrl+C stops it.`,
  );
  await stopped;
  await running.close();
  return 0;
}
