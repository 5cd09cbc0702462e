import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { dirname, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { findOnPath, installSystemPackages } from '../../scripts/run.js';
import { folderOf } from '../support/folder.js';
import { examplesIn } from '../support/manual.js';
import { freePort } from '../support/redis.js';
import { mailbox, metricsOf, startBot } from '../support/relay.js';

const fileNamed = (path: string) =>
  examplesIn('deploy').find((code) => code.startsWith(`# ${path}\n`));

function start(command: string, args: string[], env: object) {
  const child = spawn(command, args, { env: { ...env }, stdio: ['ignore', 'ignore', 'pipe'] });
  const output = text(child.stderr);
  onTestFinished(async ({ task }) => {
    child.kill();
    const printed = await output;
    if (task.result?.errors?.length) console.error(printed);
  });
}

/** Each gets the page's file with only names, ports, paths and the certificate changed. */
const proxies = {
  nginx(folder: string, port: number, ours: (text: string) => string) {
    const site = ours(fileNamed('/etc/nginx/conf.d/tessera.conf'))
      .replace('listen 443', `listen 127.0.0.1:${port}`)
      .replaceAll('/etc/letsencrypt/live/localhost', folder);
    const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (name) => `${name}_temp_path ${folder}/${name};`,
    );
    const config = `daemon off; master_process off; pid ${folder}/pid; events {} http { ${paths.join(' ')}\n${site}\n}`;
    writeFileSync(join(folder, 'nginx.conf'), config);
    return ['-e', 'stderr', '-c', join(folder, 'nginx.conf')];
  },
  caddy(folder: string, port: number, ours: (text: string) => string) {
    const tls = `bind 127.0.0.1\ntls ${folder}/fullchain.pem ${folder}/privkey.pem`;
    const site = ours(fileNamed('/etc/caddy/Caddyfile')).replace(
      'localhost {',
      `localhost:${port} {\n${tls}`,
    );
    writeFileSync(join(folder, 'Caddyfile'), `{\nadmin off\nauto_https off\n}\n${site}`);
    return ['run', '--config', join(folder, 'Caddyfile')];
  },
};

/** Starts the relay as the page's service does, and the proxy before it. */
async function deploy(proxy: keyof typeof proxies, botUrl: string) {
  if (!findOnPath([proxy]) && !installSystemPackages([proxy]))
    throw new Error(`This test needs ${proxy} on PATH.`);
  const folder = folderOf({});
  const [port, relayPort] = [await freePort(), await freePort()];
  const ours = (text: string) =>
    text
      .replace('https://chat.fernhill.example', `https://localhost:${port}`)
      .replaceAll('chat.fernhill.example', 'localhost')
      .replace(':8787', `:${relayPort}`)
      .replace('http://127.0.0.1:3000', botUrl)
      .replace(/\/(etc|var\/\w+)\/tessera\b/g, (path) => folder + path);
  const certificate = `req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost`;
  execFileSync('openssl', `${certificate} -keyout privkey.pem -out fullchain.pem`.split(' '), {
    cwd: folder,
    stdio: 'ignore',
  });
  mkdirSync(ours('/etc/tessera'), { recursive: true });
  writeFileSync(ours('/etc/tessera/relay.yaml'), ours(fileNamed('/etc/tessera/relay.yaml')));
  symlinkSync(resolve('dist/node/cli.js'), join(folder, 'tessera-chat'));
  execFileSync('chmod', ['+x', resolve('dist/node/cli.js')]);

  const secrets = Object.fromEntries(
    fileNamed('/etc/tessera/secrets')
      .split('\n')
      .slice(1)
      .map((line) => line.split('=')),
  );
  const PATH = [folder, dirname(process.execPath), process.env.PATH].join(':');
  const [command, ...args] = /ExecStart=(.*)/
    .exec(ours(fileNamed('/etc/systemd/system/tessera.service')))[1]
    .split(' ');
  start(command, args, { PATH, PORT: relayPort, ...secrets });
  start(proxy, proxies[proxy](folder, port, ours), { PATH, HOME: folder });
  const tls = { ca: readFileSync(join(folder, 'fullchain.pem')), family: 4 };
  async function call(path: string, options = {}, body?: string | Buffer) {
    const sent = request(new URL(path, `https://localhost:${port}`), {
      ...tls,
      method: body ? 'POST' : 'GET',
      ...options,
    });
    return (await once(sent.end(body), 'response'))[0] as IncomingMessage;
  }
  await expect.poll(async () => (await call('/chat/health')).resume().statusCode).toBe(200);
  return { call, tls, ours, port, secrets, PATH, direct: `http://127.0.0.1:${relayPort}` };
}

it.each(['nginx', 'caddy'] as const)(
  'docs/deploy.md gives a working relay behind %s',
  async (proxy) => {
    const streams = mailbox();
    const bot = await startBot((_, response) => {
      response.write('{"delta":"Water "}\n');
      streams.put(response);
    });
    const { call, tls, ours, port, secrets, PATH, direct } = await deploy(proxy, bot.url);
    const statusOf = async (...args: Parameters<typeof call>) =>
      (await call(...args)).resume().statusCode;
    const conversationId = randomUUID();
    const origin = 'https://fernhill.example';
    expect([await statusOf('/'), await statusOf('/tessera/tessera.js')]).toEqual([200, 200]);

    // Both transports get the first word while the bot still holds back the rest.
    const socket = new WebSocket(`wss://localhost:${port}/chat`, { ...tls, origin });
    onTestFinished(() => socket.terminate());
    const heard = { socket: '', events: '' };
    await once(
      socket.on('message', (data) => (heard.socket += data)),
      'open',
    );
    socket.send(JSON.stringify({ control: 'resume', conversationId }));
    const events = await call(`/chat/events?conversationId=${conversationId}`, {
      headers: { origin },
    });
    events.on('data', (data) => (heard.events += data)).on('error', () => {});
    onTestFinished(() => void events.destroy());
    const message = JSON.stringify({ id: 'a', conversationId, text: 'How often?' });
    expect(await statusOf('/chat', { headers: { origin } }, message)).toBe(200);
    await expect
      .poll(() => heard)
      .toEqual({ socket: expect.stringMatching('Water'), events: expect.stringMatching('Water') });
    (await streams.next()).end();
    expect(bot.calls[0].headers['x-tessera-secret']).toBe(secrets.TESSERA_BOT_SECRET);
    expect(await statusOf('/chat', { headers: { origin: 'https://other.test' } }, message)).toBe(
      403,
    );

    const form = new FormData();
    form.append('file', new File([Buffer.alloc(10_000_000, 'f')], 'large.bin'));
    const encoded = new Response(form);
    const headers = { 'content-type': encoded.headers.get('content-type') };
    const body = Buffer.from(await encoded.arrayBuffer());
    const { url } = JSON.parse(
      await text(await call(`/chat/uploads?conversationId=${conversationId}`, { headers }, body)),
    );
    expect(await text(await call(url, { headers: { range: 'bytes=-2' } }))).toBe('ff');

    const authorization = `Bearer ${secrets.TESSERA_METRICS_TOKEN}`;
    expect(await statusOf('/chat/metrics', { headers: { authorization } })).toBe(404);
    expect(await metricsOf(direct, secrets.TESSERA_METRICS_TOKEN)).toContain(
      'tessera_connections 2',
    );

    const backUp = /^0 4 \* \* \* tessera (.*)/m
      .exec(ours(fileNamed('/etc/cron.d/tessera')))[1]
      .replace('\\%', '%');
    const copies = [1, 2].map(() => String(execFileSync('sh', ['-c', backUp], { env: { PATH } })));
    expect(existsSync(join(/in (.*)\./.exec(copies[1])[1], 'relay.db'))).toBe(true);
  },
);
