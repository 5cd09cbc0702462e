import type { IncomingMessage, ServerResponse } from 'node:http';
import { createAssets } from './assets.js';
import { serveBotRoute } from './bot-routes.js';
import type { Route } from './connectors/connector.js';
import { packageRoot } from './package-root.js';
import { Refusal, refuse, sendJson, targetOf } from './requests.js';
import type { Store } from './store/store.js';
import type { ChatService } from './wire/chat-service.js';
import { postMessage, streamEvents } from './wire/http.js';
import { receiveUpload, serveUpload } from './wire/uploads.js';

type Serve = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

function only(methods: string[], serve: Serve): Serve {
  return async (request, response) => {
    if (methods.includes(request.method ?? '')) return serve(request, response);
    response.setHeader('allow', methods.join(', '));
    throw new Refusal(405, `Use ${methods[0]}.`);
  };
}

/** Returns a function that serves a request, or gives false when it is not the relay's. */
export function createRouter(
  service: ChatService,
  store: Store,
  botRoutes: readonly Route[],
): (request: IncomingMessage, response: ServerResponse) => boolean {
  /** A route that the widget calls from the owner's pages. */
  const forPages =
    (method: string, serve: Serve): Serve =>
    async (request, response) => {
      const { origin, 'access-control-request-headers': asked } = request.headers;
      response.setHeader('vary', 'Origin');
      service.checkOrigin(request);
      if (origin) {
        response.setHeader('access-control-allow-origin', origin);
        response.setHeader('access-control-expose-headers', 'Retry-After');
        // Cookies, as for a proxy that signs visitors in, but never from just any site.
        if (!service.settings.origins?.includes('*')) {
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

  const health: Serve = async (_, response) => {
    service.checkRunning();
    await store.ping().catch(() => {
      throw new Refusal(503, 'The store cannot be reached.');
    });
    sendJson(response, 200, '{"status":"ok"}');
  };

  const read = ['GET', 'HEAD'];
  const routes = new Map<string, Serve>([
    ['/chat', forPages('POST', (...call) => postMessage(service, ...call))],
    ['/chat/events', forPages('GET', (...call) => streamEvents(service, ...call))],
    ['/chat/uploads', forPages('POST', (...call) => receiveUpload(service, store, ...call))],
    ['/chat/health', only(read, health)],
  ]);
  const files = only(read, (...call) => serveUpload(store, ...call));
  const assets = only(read, createAssets(new URL('dist/', packageRoot())));

  return (request, response) => {
    const { path } = targetOf(request);
    let serve = routes.get(path);
    if (path.startsWith('/chat/files/')) serve = files;
    else if (path.startsWith('/tessera/')) serve = assets;
    const serving =
      serve?.(request, response) ?? serveBotRoute(botRoutes, service.log, request, response);
    serving?.catch((error: unknown) => refuse(response, service.refusalFor(error)));
    return serving !== undefined;
  };
}
