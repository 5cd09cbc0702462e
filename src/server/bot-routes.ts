import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseJson } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Route, RouteRequest } from './connectors/connector.js';
import type { Logger } from './log.js';
import { discardBody, readBody, Refusal, sameSecret, sendJson, targetOf } from './requests.js';

function paramsOf(route: Route, path: string): Record<string, string> | undefined {
  const wanted = `/bot${route.path}`.split('/');
  const given = path.split('/');
  const fits = wanted.every((part, at) => (part.startsWith(':') ? given[at] : part === given[at]));
  if (!fits || wanted.length !== given.length) return undefined;
  try {
    return Object.fromEntries(
      wanted.flatMap((part, at) =>
        part.startsWith(':') ? [[part.slice(1), decodeURIComponent(given[at] ?? '')]] : [],
      ),
    );
  } catch {
    return undefined;
  }
}

/** The way to serve a request, if it is for one of the connector's routes. */
export function findBotRoute(
  routes: readonly Route[],
  log: Logger,
  request: IncomingMessage,
): ((request: IncomingMessage, response: ServerResponse) => Promise<void>) | undefined {
  const { path, query } = targetOf(request);
  const serve = async (
    route: Route,
    params: RouteRequest['params'],
    response: ServerResponse,
  ): Promise<void> => {
    if (request.method !== 'POST') throw new Refusal(405, 'Use POST.');
    const head = { params, query, headers: request.headers as RouteRequest['headers'] };
    // Before the body, so that a stranger cannot make the relay hold one in memory.
    if (!sameSecret(...(await route.credentials(head)))) {
      discardBody(request);
      log.warn('bot-refused', { route: route.path });
      throw new Refusal(401, 'The secret is missing or wrong.');
    }
    const text = (await readBody(request, limits.payloadChars)).toString();
    const answer = await route.handle({ ...head, text, json: parseJson(text) });
    const json = answer.json === undefined ? '' : JSON.stringify(answer.json);
    sendJson(response, answer.status ?? 200, json, answer.headers);
  };
  for (const route of routes) {
    const params = paramsOf(route, path);
    if (params) return (_, response) => serve(route, params, response);
  }
  return undefined;
}
