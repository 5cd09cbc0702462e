import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exec, installFromConda, installOnce, NPM_INSTALL, requirePrograms } from './cache.js';

/** Connectors for other channels. The server skips those that it cannot load. */
const OTHER_CHANNELS = [
  'apps',
  'chatbot-templates',
  'dialogflow-connector',
  'kaleyra-proxy',
  'messenger-connector',
  'rasa-connector',
  'sms-connector',
  'telegram-connector',
  'voice-twilio-connector',
  'vxml-connector',
  'whatsapp-connector',
].map((name) => `@tiledesk/tiledesk-${name}`);

/** The vendor's three programs. Their source is not changed, only their lists of dependencies. */
const PROGRAMS = {
  'tiledesk-server': {
    spec: '@tiledesk/tiledesk-server@2.19.16',
    // `http` is a placeholder package for a module that Node has.
    remove: ['http', ...OTHER_CHANNELS],
    set: {
      '@tiledesk/tiledesk-tybot-connector': '2.0.46',
      // This version's binary is an npm package, so nothing is compiled.
      sharp: '0.33.5',
      // The cache module uses whichever version lands on top, and fails on version 4.
      redis: '3.1.2',
    },
  },
  // It uses `mqtt` without declaring it.
  'chat-api': { spec: '@chat21/chat21-http-server@0.2.40', set: { mqtt: '4.3.8' } },
  observer: { spec: '@chat21/chat21-server@0.2.21' },
};

const RABBITMQ_PACKAGES = [
  'rabbitmq-server',
  ...`base asn1 crypto public-key mnesia runtime-tools ssl eldap ftp tftp inets snmp os-mon
      parsetools syntax-tools tools xmerl`
    .split(/\s+/)
    .map((name) => `erlang-${name}`),
];

function installProgram(folder, { spec, remove = [], set = {} }) {
  const tarball = exec('npm', ['pack', '--silent', spec], folder).trim();
  exec('tar', ['-xzf', tarball, '--strip-components=1'], folder);
  rmSync(join(folder, tarball));
  const file = join(folder, 'package.json');
  const manifest = JSON.parse(readFileSync(file, 'utf8'));
  // The optional ones are the enterprise edition.
  delete manifest.optionalDependencies;
  delete manifest.devDependencies;
  for (const name of remove) delete manifest.dependencies[name];
  Object.assign(manifest.dependencies, set);
  writeFileSync(file, JSON.stringify(manifest, null, 2));
  exec('npm', NPM_INSTALL, folder);
}

/** Unpacks Debian's packages, since installing them would start a system service. */
function installRabbitMq(folder) {
  requirePrograms('RabbitMQ', {
    'apt-get': "downloads Debian 12's packages (run `apt-get update` first)",
    dpkg: 'unpacks them',
  });
  exec('apt-get', ['download', ...RABBITMQ_PACKAGES], folder);
  for (const file of readdirSync(folder)) {
    exec('dpkg', ['-x', file, '.'], folder);
    rmSync(join(folder, file));
  }
  // Debian's start scripts have Erlang's folder written into them.
  const erlang = join(folder, 'usr/lib/erlang');
  const runtime = readdirSync(erlang).find((name) => name.startsWith('erts-'));
  for (const script of [join(erlang, 'bin/erl'), join(erlang, runtime, 'bin/erl')]) {
    writeFileSync(script, readFileSync(script, 'utf8').replaceAll('/usr/lib/erlang', erlang));
  }
}

export function installTiledesk() {
  requirePrograms('Tiledesk', {
    'redis-server': 'the server and the bot engine keep state in it',
    tar: "unpacks the vendor's packages",
  });
  installOnce('rabbitmq', RABBITMQ_PACKAGES, installRabbitMq);
  installFromConda('mongodb', 'mongodb=4.2');
  for (const [name, program] of Object.entries(PROGRAMS)) {
    installOnce(name, program, (folder) => installProgram(folder, program));
  }
}
