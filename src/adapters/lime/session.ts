import { Field } from '../../dialects/field.js';
import { mimeOf } from '../../dialects/lime/document.js';
import type { AdapterHost } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { randomId } from '../../model/id.js';
import { causeOf, isRecord, parseJson, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { openSocket } from '../socket.js';
import type { Credentials } from './account.js';
import { createAwaited, faultOf, type Command } from './commands.js';

const HANDSHAKE_MS = 15_000;
const QUIET_MS = 30_000;

export interface SessionOptions {
  readonly url: string;
  /** Picks from the schemes on offer. Without credentials the handshake goes no further. */
  credentials(schemes: readonly unknown[]): Promise<Credentials | undefined>;
  established(): void;
  message(envelope: Field): void;
  notification(envelope: Field): void;
  /** The server turned the credentials down. */
  refused(fault: Fault): void;
  /** The session is over, and another is being dialled. */
  lost(): void;
}

export interface Session {
  send(envelope: JsonObject): void;
  /** Resolves to the response, which may be a failure. Rejects with a `Fault` when none comes. */
  command(command: Command): Promise<Field>;
  /** Ends this session and dials again, after a pause. */
  drop(): void;
  close(): void;
}

/** LIME's session on a socket that reconnects: the handshake, commands and pings. */
export function openSession(host: AdapterHost, options: SessionOptions): Session {
  const responses = createAwaited();
  let id: string | undefined;
  let established = false;
  /** Counts sockets, so that credentials that come late go to no later one. */
  let turn = 0;
  let quiet: ReturnType<typeof setTimeout> | undefined;
  let lastFailure = '';

  function send(envelope: JsonObject): void {
    if (socket.open) socket.send(JSON.stringify(envelope));
  }

  function command(request: Command): Promise<Field> {
    if (!established) return Promise.reject(new Fault('unreachable', 'There is no LIME session'));
    const id = randomId();
    send({ id, ...request });
    return responses.answerTo(id, `${request.method} ${request.uri.split('?', 1).join()}`);
  }

  function end(): void {
    turn++;
    established = false;
    clearTimeout(quiet);
    responses.abandon();
  }

  function fail(fault: Fault): void {
    if (fault.message !== lastFailure) host.report(fault);
    lastFailure = fault.message;
    socket.drop();
  }

  async function authenticate(schemes: readonly unknown[]): Promise<void> {
    const asked = turn;
    try {
      const credentials = await options.credentials(schemes);
      if (!credentials || asked !== turn) return;
      const { identity, ...proof } = credentials;
      send({ id, state: 'authenticating', from: `${identity}/web`, ...proof });
    } catch (error) {
      if (asked === turn) fail(new Fault('denied', `Cannot get the token: ${causeOf(error)}`));
    }
  }

  function negotiate(envelope: Field): void {
    const offered = envelope.get('encryptionOptions');
    // The server's echo of the choice has no options, and needs no answer.
    if (!offered.present && !envelope.get('compressionOptions').present) return;
    // A browser cannot change a socket's encryption, so this only names what it already has.
    const secure =
      /^wss/i.test(options.url) && offered.items().some((item) => item.word() === 'tls');
    send({ id, state: 'negotiating', encryption: secure ? 'tls' : 'none', compression: 'none' });
  }

  function advance(envelope: Field): void {
    id = envelope.get('id').text() ?? id;
    switch (envelope.get('state').word()) {
      case 'negotiating':
        return negotiate(envelope);
      case 'authenticating':
        return void authenticate(
          envelope
            .get('schemeOptions')
            .items()
            .map((item) => item.word()),
        );
      case 'established':
        established = true;
        lastFailure = '';
        return options.established();
      case 'failed': {
        const fault = faultOf('The LIME session failed', envelope);
        return fault.code === 'denied' && !established ? options.refused(fault) : fail(fault);
      }
      case 'finished':
        return socket.drop();
    }
  }

  function answer(request: Field): void {
    const reply = {
      id: request.get('id').text(),
      to: request.get('pp', 'from').text(),
      method: request.get('method').word(),
    };
    if (!reply.id) return;
    send(
      /(^|\/)ping$/.test(request.get('uri').word() ?? '')
        ? { ...reply, status: 'success', type: mimeOf('ping'), resource: {} }
        : {
            ...reply,
            status: 'failure',
            reason: { code: 62, description: 'Resource not supported' },
          },
    );
  }

  function take(text: string): void {
    const json = text.length > limits.payloadChars ? undefined : parseJson(text);
    if (!isRecord(json)) {
      const cause = `not a JSON object of at most ${limits.payloadChars} characters`;
      return host.report(new Fault('server', `The LIME server sent a frame that is ${cause}`));
    }
    const envelope = new Field(json);
    const has = (key: string): boolean => envelope.get(key).present;
    if (has('state')) advance(envelope);
    else if (!established) return;
    else if (has('event')) options.notification(envelope);
    else if (!has('method')) options.message(envelope);
    else if (has('status')) responses.settle(envelope.get('id').text() ?? '', envelope);
    else answer(envelope);
  }

  /** Notices a server that has gone silent, in the handshake or after it. */
  function watch(): void {
    clearTimeout(quiet);
    if (!socket.open) return;
    if (!established) return socket.expect(HANDSHAKE_MS);
    quiet = setTimeout(() => {
      send({ id: randomId(), method: 'get', uri: '/ping' });
      socket.expect(HANDSHAKE_MS);
    }, QUIET_MS);
  }

  const socket = openSocket(host, {
    url: options.url,
    protocol: 'lime',
    opened() {
      id = undefined;
      send({ state: 'new' });
      watch();
    },
    message(text) {
      take(text);
      watch();
    },
    closed() {
      end();
      options.lost();
    },
  });

  return {
    send,
    command,
    drop: () => socket.drop(),
    close() {
      if (established) send({ id, state: 'finishing' });
      end();
      socket.close();
    },
  };
}
