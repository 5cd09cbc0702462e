import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { cache } from './cache.js';
import { installN8n, n8nNode, n8nPath } from './n8n-install.js';
import { allSetTo, freePorts, local, Processes } from './processes.js';

function settings(ports) {
  const nowhere = local(ports.unused);
  return {
    PATH: n8nPath,
    N8N_HOST: '127.0.0.1',
    N8N_LISTEN_ADDRESS: '127.0.0.1',
    N8N_PORT: ports.n8n,
    // Otherwise n8n starts a runner for Code nodes, without this environment and so unguarded.
    N8N_RUNNERS_MODE: 'external',
    N8N_RUNNERS_AUTH_TOKEN: randomUUID(),
    N8N_RUNNERS_BROKER_LISTEN_ADDRESS: '127.0.0.1',
    N8N_RUNNERS_BROKER_PORT: ports.runners,
    N8N_DISABLE_UI: true,
    N8N_SECURE_COOKIE: false,
    // Everything below would call a public address.
    N8N_DISABLED_MODULES: 'community-packages,mcp-registry,instance-ai,otel',
    ...allSetTo(false, [
      ...['N8N_DIAGNOSTICS_ENABLED', 'N8N_TEMPLATES_ENABLED', 'N8N_DYNAMIC_BANNERS_ENABLED'],
      ...['N8N_VERSION_NOTIFICATIONS_ENABLED', 'N8N_VERSION_NOTIFICATIONS_WHATS_NEW_ENABLED'],
      ...['N8N_COMMUNITY_PACKAGES_ENABLED', 'N8N_VERIFIED_PACKAGES_ENABLED'],
      ...['N8N_LICENSE_AUTO_RENEW_ENABLED', 'N8N_PERSONALIZATION_ENABLED'],
    ]),
    ...allSetTo(nowhere, [
      ...['N8N_DIAGNOSTICS_POSTHOG_API_HOST', 'N8N_TEMPLATES_HOST', 'N8N_LICENSE_SERVER_URL'],
      ...['N8N_VERSION_NOTIFICATIONS_ENDPOINT', 'N8N_VERSION_NOTIFICATIONS_WHATS_NEW_ENDPOINT'],
      ...['N8N_DYNAMIC_BANNERS_ENDPOINT', 'N8N_COMMUNITY_PACKAGES_REGISTRY'],
    ]),
    ...allSetTo(`off;${nowhere}`, [
      ...['N8N_DIAGNOSTICS_CONFIG_FRONTEND', 'N8N_DIAGNOSTICS_CONFIG_BACKEND'],
    ]),
  };
}

async function post(url, path, body, cookie = '') {
  const response = await fetch(`${url}/rest/${path}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', cookie },
    body: JSON.stringify(body),
  });
  if (response.ok) return response;
  throw new Error(`POST ${path} answered ${response.status} ${await response.text()}`);
}

/** Installs n8n if need be and starts it with empty data. `cookie` signs in as its owner. */
export async function startN8n(onStop) {
  installN8n();
  const ports = await freePorts('n8n', 'runners', 'unused');
  const processes = new Processes('n8n', ports);
  onStop(() => processes.stop());
  const url = local(ports.n8n);
  const command = [join(cache, 'n8n/node_modules/n8n/bin/n8n'), 'start'];
  processes.start('n8n', join(n8nNode, 'bin/node'), command, { env: settings(ports) });
  await processes.waitFor('n8n', async () => (await fetch(`${url}/healthz/readiness`)).ok);
  const response = await post(url, 'owner/setup', {
    ...{ firstName: 'Rosa', lastName: 'Vale', email: 'rosa@fernhill.test' },
    // It must have a capital and a digit.
    password: `A1-${randomUUID()}`,
  });
  return { url, processes, cookie: response.headers.getSetCookie()[0].split(';')[0] };
}

/**
 * Publishes a public Chat Trigger with these `options`, followed by `steps` in a row. A step is
 * `[type, version, parameters]`. With `memory`, every node that takes one shares a Simple Memory.
 * Resolves to the trigger's Chat URL.
 */
export async function publishWorkflow({ url, cookie }, options, steps, { memory } = {}) {
  const node = ([type, typeVersion, parameters], at) => ({
    ...{ type, typeVersion, parameters, name: `Step ${at}`, position: [at * 200, 0] },
    ...{ id: randomUUID(), webhookId: randomUUID() },
  });
  const trigger = ['@n8n/n8n-nodes-langchain.chatTrigger', 1.4, { public: true, options }];
  const nodes = [trigger, ...steps].map(node);
  const link = (to, type) => ({ node: to.name, type, index: 0 });
  const connections = Object.fromEntries(
    steps.map((_, at) => [nodes[at].name, { main: [[link(nodes[at + 1], 'main')]] }]),
  );
  if (memory) {
    const users = nodes.filter(({ type }) => /chatTrigger|memoryManager/.test(type));
    const store = node(['@n8n/n8n-nodes-langchain.memoryBufferWindow', 1.3, {}], nodes.length);
    connections[store.name] = { ai_memory: [users.map((user) => link(user, 'ai_memory'))] };
    nodes.push(store);
  }
  const workflow = { name: randomUUID(), nodes, connections, settings: { executionOrder: 'v1' } };
  const { data } = await (await post(url, 'workflows', workflow, cookie)).json();
  await post(url, `workflows/${data.id}/activate`, { versionId: data.versionId }, cookie);
  return `${url}/webhook/${nodes[0].webhookId}/chat`;
}
