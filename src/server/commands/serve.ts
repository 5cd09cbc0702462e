import { pathToFileURL } from 'node:url';
import { causeOf } from '../../model/json.js';
import { connectors } from '../connectors/table.js';
import { safeCauseOf } from '../failure.js';
import { createRelay, type ChatServerOptions } from '../relay.js';
import { ConfigError, describeKey, flagOf, variableOf, type Keys } from '../config-keys.js';
import { createLogger, writeJsonLine } from '../log.js';
import { relayKeys } from '../settings.js';
import { readConfig, serveKeys, withDefaultData, withSource, type Config } from './config.js';
import { asksForHelp } from './flags.js';
import { explainListening, stopSignal } from './process.js';

function describeKeys(keys: Keys, prefix = ''): string {
  const lines = Object.entries(keys).map(([name, schema]) => {
    const key = describeKey(schema);
    const label = key.kind === 'secret' ? variableOf(prefix + name) : `--${flagOf(prefix + name)}`;
    const note = key.required ? 'required' : JSON.stringify(key.default);
    return `  ${label.padEnd(26)} ${key.about}${note ? ` (${note})` : ''}`;
  });
  return lines.join('\n');
}

function help(): string {
  const bots = Object.entries(connectors).map(
    ([type, { keys }]) => `--bot ${type}\n${describeKeys(keys, 'bot.')}`,
  );
  return `Usage: tessera-chat serve [FILE] [flags]

Serves the widget, and relays its messages to a bot. FILE is YAML or JSON.
--public-url is also the key publicUrl and the variable TESSERA_PUBLIC_URL,
--bot-url the key url under bot, and so on. Secrets have no flag.

  tessera-chat serve --bot-url http://127.0.0.1:3000/webhook

${describeKeys({ ...serveKeys, ...relayKeys })}

${bots.join('\n\n')}`;
}

async function loadHandler(file: string): Promise<ChatServerOptions> {
  const loading = import(/* @vite-ignore */ pathToFileURL(file).href);
  const module = (await loading.catch((error: unknown) => {
    throw new ConfigError('handler', `cannot load ${file}: ${causeOf(error).split('\n')[0]}`);
  })) as { default?: ChatServerOptions['handler'] } & ChatServerOptions;
  if (typeof module.default !== 'function') {
    throw new ConfigError('handler', `the default export of ${file} is not a function`);
  }
  return { handler: module.default, authorize: module.authorize, identify: module.identify };
}

function greeting(url: string, { publicUrl, origins }: ChatServerOptions): string {
  const base = (publicUrl?.replace(/\/+$/, '') ?? url).replaceAll('&', '&amp;');
  const endpoint = `${base.replace(/^http/, 'ws')}/chat`;
  const reach = origins?.length
    ? `Pages on ${origins.join(', ')} may use it.`
    : 'Only pages on this machine may use it. List your site with --origins.';
  return `The relay is running. Try it at ${url}/ or paste this into a page:

  <script src="${base}/tessera/tessera.js" data-endpoint="${endpoint}" async></script>

${reach}`;
}

export async function serve(args: readonly string[]): Promise<number> {
  if (asksForHelp(args)) {
    console.log(help());
    return 0;
  }
  const config = await readConfig(args, process.env);
  return run(config).catch((error: unknown) => {
    throw withSource(error, config.sources);
  });
}

async function run({ port, host, handler, options }: Config): Promise<number> {
  const log = createLogger(writeJsonLine);
  // By default Node would end the process, and every conversation with it, for one handler's mistake.
  process.on('unhandledRejection', (error) =>
    log.error('unhandled-rejection', { cause: safeCauseOf(error) }),
  );
  const { chat, context } = createRelay({
    ...withDefaultData(options),
    ...(handler && (await loadHandler(handler))),
  });
  const url = await chat.listen(port, host).catch(async (error: unknown) => {
    await chat.close();
    throw explainListening(error, port, 'choose another with --port');
  });
  const stopped = stopSignal();
  console.log(greeting(url, options));
  log.info('listening', { url, store: context.store.name });
  await stopped;
  log.info('stopping');
  await chat.close();
  return 0;
}
