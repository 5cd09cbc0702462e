import { randomBytes } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { delimiter, join } from 'node:path';
import { cache } from './cache.js';
import { signJwt } from './jwt.js';
import { allSetTo, freePorts, local, isListening, Processes } from './processes.js';
import { startProxy } from './proxy.js';
import { installTiledesk } from './tiledesk-install.js';

const randomSecret = () => randomBytes(24).toString('hex');

/** The token with which the three programs use the broker and the chat API. */
function adminToken(secret) {
  const id = '100-APIADMIN';
  const iat = Math.floor(Date.now() / 1000);
  const claims = {
    ...allSetTo(id, ['sub', 'client_id', 'user_id']),
    aud: ['rabbitmq', id],
    scope: ['read', 'write', 'configure'].map((right) => `rabbitmq.${right}:*/*/*`),
    app_id: 'tilechat',
    tiledesk_api_roles: 'admin',
  };
  return signJwt({ ...claims, iat, exp: iat + 24 * 3600 }, secret);
}

function startDatabases(processes, ports) {
  processes.start('mongodb', join(cache, 'mongodb/bin/mongod'), [
    ...['--dbpath', processes.data, '--bind_ip', '127.0.0.1', '--port', ports.mongo],
    ...['--nounixsocket', '--wiredTigerCacheSizeGB', 0.25, '--enableFreeMonitoring', 'off'],
  ]);
  processes.start('redis', 'redis-server', [
    ...['--bind', '127.0.0.1', '--port', ports.redis, '--save', ''],
  ]);
}

async function startBroker(processes, ports, secret) {
  const erlang = join(cache, 'rabbitmq/usr/lib/erlang/bin');
  const releases = join(cache, 'rabbitmq/usr/lib/rabbitmq/lib');
  const file = (name, text) => {
    writeFileSync(join(processes.data, name), text);
    return join(processes.data, name);
  };
  const settings = `
    listeners.tcp.1 = 127.0.0.1:${ports.amqp}
    mqtt.listeners.tcp = none
    mqtt.allow_anonymous = false
    web_mqtt.tcp.ip = 127.0.0.1
    web_mqtt.tcp.port = ${ports.mqtt}
    auth_backends.1 = rabbit_auth_backend_oauth2
    log.console = true
    log.file = false\n`;
  // Tiledesk's tokens name no key in their header, so this one is the default.
  const oauth = `[{rabbitmq_auth_backend_oauth2, [
    {resource_server_id, <<"rabbitmq">>},
    {key_config, [{default_key, <<"only">>}, {signing_keys, #{<<"only">> => {map, #{
      <<"kty">> => <<"MAC">>, <<"alg">> => <<"HS256">>, <<"use">> => <<"sig">>,
      <<"value">> => <<"${secret}">>}}}}]}]}].\n`;
  const plugins = '[rabbitmq_mqtt, rabbitmq_web_mqtt, rabbitmq_auth_backend_oauth2].\n';
  const hosts = `{host, {127,0,0,1}, ["localhost", "${hostname()}"]}.\n{lookup, [file]}.\n`;
  const env = {
    PATH: [erlang, process.env.PATH].join(delimiter),
    ERL_EPMD_ADDRESS: '127.0.0.1',
    ERL_EPMD_PORT: ports.epmd,
    ERL_INETRC: file('inetrc', hosts),
    RABBITMQ_NODENAME: 'tiledesk@localhost',
    RABBITMQ_DIST_PORT: ports.erlang,
    // One scheduler, which does not spin while it waits.
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS:
      '-kernel inet_dist_use_interface {127,0,0,1} +S 1:1 +sbwt none +sbwtdcpu none +sbwtdio none',
    RABBITMQ_CONFIG_FILE: file('rabbitmq.conf', settings.replace(/^ +/gm, '')),
    RABBITMQ_ADVANCED_CONFIG_FILE: file('advanced.config', oauth),
    RABBITMQ_ENABLED_PLUGINS_FILE: file('enabled_plugins', plugins),
    RABBITMQ_MNESIA_BASE: join(processes.data, 'mnesia'),
    RABBITMQ_LOG_BASE: processes.logs,
  };
  // RabbitMQ would start epmd itself, as a daemon that outlives it.
  processes.start('epmd', join(erlang, 'epmd'), ['-address', '127.0.0.1', '-port', ports.epmd]);
  await processes.waitFor('epmd', () => isListening(ports.epmd));
  const [release] = readdirSync(releases);
  processes.start('rabbitmq', join(releases, release, 'sbin/rabbitmq-server'), [], { env });
}

function serverSettings(ports, secret, admin, amqp) {
  const database = `${local(ports.mongo, 'mongodb')}/tiledesk`;
  return {
    PORT: ports.server,
    ...allSetTo(database, ['MONGODB_URI', 'MONGODB_URL']),
    MONGODB_LOGS_URI: `${database}-logs`,
    GLOBAL_SECRET: randomSecret(),
    SESSION_SECRET: randomSecret(),
    CHAT21_ENABLED: true,
    CHAT21_ENGINE: 'mqtt',
    CHAT21_APPID: 'tilechat',
    CHAT21_URL: local(ports.chatApi),
    CHAT21_JWT_SECRET: secret,
    CHAT21_ADMIN_TOKEN: admin,
    ALLOW_REOPEN_CHAT: true,
    API_URL: `${local(ports.proxy)}/api`,
    WEBHOOK_ORIGIN: `${local(ports.proxy)}/api/`,
    API_ENDPOINT: local(ports.server),
    TILEBOT_ENDPOINT: `${local(ports.server)}/modules/tilebot`,
    // With its cache on, the server's bot leaves about one conversation in four ungreeted.
    CACHE_ENABLED: false,
    CACHE_ENGINE: 'redis',
    CACHE_REDIS_HOST: '127.0.0.1',
    CACHE_REDIS_PORT: ports.redis,
    ...allSetTo(amqp, ['AMQP_MANAGER_URL', 'JOB_RABBITURI']),
    ...allSetTo(false, [
      ...['CREATE_INITIAL_DATA', 'EMAIL_ENABLED', 'EMAIL_NOTIFICATION_ENABLED'],
      ...['GEO_SERVICE_ENABLED', 'RESTHOOK_ENABLED', 'TASK_SCHEDULER_ENABLED'],
    ]),
    // These default to public addresses. Nothing listens on this port.
    EMAIL_HOST: '127.0.0.1',
    EMAIL_PORT: ports.unused,
    ...allSetTo(local(ports.unused), [
      ...['CHATBOT_TRAINING_API_URL', 'CHATBOT_TEMPLATES_API_URL', 'OPENAI_ENDPOINT'],
      ...['KB_ENDPOINT_TRAIN', 'KB_ENDPOINT_QA', 'EMAIL_BASEURL'],
      ...['WIDGET_LOCATION', 'WIDGET_TEST_LOCATION'],
    ]),
    // The voice modules load when a token equals its secret, as when neither is set.
    ...allSetTo('off', ['VOICE_TOKEN', 'VOICE_TWILIO_TOKEN']),
  };
}

function startPrograms(processes, ports, secret) {
  const admin = adminToken(secret);
  const amqp = `amqp://ignored:${admin}@127.0.0.1:${ports.amqp}?heartbeat=60`;
  const chat21 = { MONGODB_URI: `${local(ports.mongo, 'mongodb')}/chat21`, RABBITMQ_URI: amqp };
  const start = (name, script, env) =>
    processes.start(name, process.execPath, [script], {
      cwd: join(cache, name),
      env: { LOG_LEVEL: 'info', ...env },
    });
  start('chat-api', 'bin/www.js', {
    ...chat21,
    PORT: ports.chatApi,
    JWT_KEY: secret,
    ...allSetTo(false, ['PUSH_ENABLED', 'CACHE_ENABLED']),
    CONTACTS_LOOKUP_ENDPOINT: `${local(ports.server)}/users_util`,
  });
  start('observer', 'chatservermq.js', {
    ...chat21,
    APP_ID: 'tilechat',
    WEBHOOK_ENABLED: true,
    WEBHOOK_ENDPOINTS: `${local(ports.server)}/chat21/requests`,
    WEBHOOK_EVENTS: 'message-sent,message-delivered,conversation-unarchived',
  });
  start('tiledesk-server', 'bin/www', serverSettings(ports, secret, admin, amqp));
}

/** Installs Tiledesk if need be and starts it with empty data. `url` is the widget's `endpoint`. */
export async function startTiledeskStack(onStop) {
  installTiledesk();
  const ports = await freePorts(
    ...['proxy', 'server', 'chatApi', 'mongo', 'redis', 'amqp', 'mqtt', 'epmd', 'erlang', 'unused'],
  );
  const processes = new Processes('tiledesk', ports);
  onStop(() => processes.stop());
  const listening = async (...names) => {
    for (const name of names) await processes.waitFor(name, () => isListening(ports[name]));
  };
  const secret = randomSecret();
  startDatabases(processes, ports);
  await startBroker(processes, ports, secret);
  await listening('mongo', 'redis', 'amqp', 'mqtt');
  const routes = { api: ports.server, chatapi: ports.chatApi, mqws: ports.mqtt };
  onStop(await startProxy(ports.proxy, routes));
  startPrograms(processes, ports, secret);
  await listening('server', 'chatApi');
  return { url: local(ports.proxy), processes };
}
