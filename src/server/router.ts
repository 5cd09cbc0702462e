import type { IncomingMessage, ServerResponse } from 'node:http';
import { createAssets } from './assets.js';
import { findBotRoute } from './bot-routes.js';
import type { Route } from './connectors/connector.js';
import { tokenOf } from './connectors/http.js';
import type { RelayContext } from './context.js';
import { packageRoot } from './package-root.js';
import { Refusal, refuse, sameSecret, sendJson, targetOf } from './requests.js';
import { checkRunning, refusalFor } from './wire/access.js';
import type { ChatService } from './wire/chat-service.js';
import { serveUpload } from './wire/downloads.js';
import { postFrame, streamEvents } from './wire/http.js';
import { checkOrigin } from './wire/origin.js';
import { receiveUpload } from './wire/uploads.js';

type Serve = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

function only(methods: string[], serve: Serve): Serve {
  return async (request, response) => {
    if (methods.includes(request.method ?? '')) return serve(request, response);
    response.setHeader('allow', methods.join(', '));
    throw new Refusal(405, `Use ${methods[0]}.`);
  };
}

async function reportHealth(context: RelayContext, response: ServerResponse): Promise<void> {
  checkRunning(context);
  await context.store.checkWritable().catch(() => {
    throw new Refusal(503, 'The store cannot take a message.');
  });
  sendJson(response, 200, '{"status":"ok"}');
}

async function reportMetrics(
  { settings, metrics, store }: RelayContext,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (!settings.metricsToken) throw new Refusal(404, 'Metrics are off. Set TESSERA_METRICS_TOKEN.');
  if (!sameSecret(tokenOf(request.headers.authorization), settings.metricsToken)) {
    throw new Refusal(401, 'The token is missing or wrong.');
  }
  const usage = await store.usage().catch(() => undefined);
  const text = await metrics.report(usage?.bytes);
  response
    .writeHead(200, { 'content-type': metrics.contentType, 'cache-control': 'no-store' })
    .end(text);
}

/** Returns a function that serves a request, or gives false when it is not the relay's. */
export function createRouter(
  service: ChatService,
  botRoutes: readonly Route[],
  /** Requests wait for it, since the store is not open before. */
  opened: Promise<unknown>,
): (request: IncomingMessage, response: ServerResponse) => boolean {
  const { context } = service;
  /** A route that the widget calls from the owner's pages. */
  const forPages =
    (method: string, serve: Serve): Serve =>
    async (request, response) => {
      const { origin, 'access-control-request-headers': asked } = request.headers;
      response.setHeader('vary', 'Origin');
      checkOrigin(context, request);
      if (origin) {
        response.setHeader('access-control-allow-origin', origin);
        response.setHeader('access-control-expose-headers', 'Retry-After');
        // Cookies, as for a proxy that signs visitors in, but never from just any site.
        if (!context.settings.origins?.includes('*')) {
          response.setHeader('access-control-allow-credentials', 'true');
        }
      }
      if (request.method !== 'OPTIONS') return only([method], serve)(request, response);
      response.writeHead(204, {
        'access-control-allow-methods': method,
        'access-control-allow-headers': asked ?? '',
        'access-control-max-age': '7200',
      });
      response.end();
    };

  const read = ['GET', 'HEAD'];
  const routes = new Map<string, Serve>([
    ['/chat', forPages('POST', (...call) => postFrame(service, ...call))],
    ['/chat/events', forPages('GET', (...call) => streamEvents(service, ...call))],
    ['/chat/uploads', forPages('POST', (...call) => receiveUpload(service, ...call))],
    ['/chat/health', only(read, (_, response) => reportHealth(context, response))],
    ['/chat/metrics', only(read, (...call) => reportMetrics(context, ...call))],
  ]);
  const files = only(read, (...call) => serveUpload(context.store, ...call));
  const assets = only(read, createAssets(new URL('dist/', packageRoot())));

  return (request, response) => {
    const { path } = targetOf(request);
    let serve = routes.get(path);
    if (path.startsWith('/chat/files/')) serve = files;
    else if (path.startsWith('/tessera/')) serve = assets;
    const found = serve ?? findBotRoute(botRoutes, context.log, request);
    if (!found) return false;
    opened
      .then(() => found(request, response))
      .catch((error: unknown) => refuse(response, refusalFor(context, error)));
    return true;
  };
}
