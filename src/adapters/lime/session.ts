import { Field } from '../../dialects/field.js';
import { mimeOf } from '../../dialects/lime/document.js';
import type { AdapterHost } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { randomId } from '../../model/id.js';
import { causeOf, isRecord, parseJson, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { openSocket, type Socket } from '../socket.js';
import type { Credentials } from './account.js';
import { createPendingAnswers, faultOf, type Command } from './commands.js';

const HANDSHAKE_MS = 15_000;
const QUIET_MS = 30_000;
const NOT_SUPPORTED = { code: 62, description: 'Resource not supported' };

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

/** LIME's session on a socket that reconnects: the handshake, commands and pings. */
export class Session {
  /**
   * The last part of this client's address. It is new for each socket, because a server refuses a
   * second session with the same address: another device's, or one that it thinks is still open.
   */
  instance = '';
  readonly #socket: Socket;
  readonly #responses = createPendingAnswers();
  #id?: string;
  #established = false;
  #pingTimer?: ReturnType<typeof setTimeout>;
  #lastFailure = '';

  constructor(
    private readonly host: AdapterHost,
    private readonly options: SessionOptions,
  ) {
    this.#socket = openSocket(host, {
      url: options.url,
      protocol: 'lime',
      opened: () => {
        this.#id = undefined;
        this.instance = `web-${randomId().slice(0, 12)}`;
        this.send({ state: 'new' });
        this.#watchForSilence();
      },
      message: (text) => {
        this.#receive(text);
        this.#watchForSilence();
      },
      closed: () => {
        this.#end();
        options.lost();
      },
    });
  }

  send(envelope: JsonObject): void {
    if (this.#socket.open) this.#socket.send(JSON.stringify(envelope));
  }

  /** Resolves to the response, which may be a failure. Rejects with a `Fault` when none comes. */
  async command(request: Command): Promise<Field> {
    if (!this.#established) throw new Fault('unreachable', 'There is no LIME session');
    const id = randomId();
    this.send({ id, ...request });
    return this.#responses.answerTo(id, `${request.method} ${request.uri.split('?', 1).join()}`);
  }

  /** Ends this session and dials again, after a pause. */
  drop(): void {
    this.#socket.drop();
  }

  close(): void {
    if (this.#established) this.send({ id: this.#id, state: 'finishing' });
    this.#end();
    this.#socket.close();
  }

  #end(): void {
    this.instance = '';
    this.#established = false;
    clearTimeout(this.#pingTimer);
    this.#responses.abandon();
  }

  #fail(fault: Fault): void {
    if (fault.message !== this.#lastFailure) this.host.report(fault);
    this.#lastFailure = fault.message;
    this.drop();
  }

  #receive(text: string): void {
    const json = text.length > limits.payloadChars ? undefined : parseJson(text);
    if (!isRecord(json)) {
      const cause = `not a JSON object of at most ${limits.payloadChars} characters`;
      return this.host.report(new Fault('server', `The LIME server sent a frame that is ${cause}`));
    }
    const envelope = new Field(json);
    const has = (key: string): boolean => envelope.get(key).present;
    if (has('state')) this.#followState(envelope);
    else if (!this.#established) return;
    else if (has('event')) this.options.notification(envelope);
    else if (!has('method')) this.options.message(envelope);
    else if (has('status')) this.#responses.settle(envelope.get('id').text() ?? '', envelope);
    else this.#answerCommand(envelope);
  }

  #followState(envelope: Field): void {
    this.#id = envelope.get('id').text() ?? this.#id;
    switch (envelope.get('state').word()) {
      case 'negotiating':
        return this.#negotiate(envelope);
      case 'authenticating':
        return void this.#authenticate(envelope);
      case 'established':
        this.#established = true;
        this.#lastFailure = '';
        return this.options.established();
      case 'failed': {
        const fault = faultOf('The LIME session failed', envelope);
        const isRefusal = fault.code === 'denied' && !this.#established;
        return isRefusal ? this.options.refused(fault) : this.#fail(fault);
      }
      case 'finished':
        return this.drop();
    }
  }

  #negotiate(envelope: Field): void {
    const offered = envelope.get('encryptionOptions');
    // The server's echo of the choice has no options, and needs no answer.
    if (!offered.present && !envelope.get('compressionOptions').present) return;
    // A browser cannot change a socket's encryption, so this only names what it already has.
    const isSecure =
      /^wss/i.test(this.options.url) && offered.items().some((item) => item.word() === 'tls');
    const encryption = isSecure ? 'tls' : 'none';
    this.send({ id: this.#id, state: 'negotiating', encryption, compression: 'none' });
  }

  async #authenticate(envelope: Field): Promise<void> {
    const { instance } = this;
    const schemes = envelope.get('schemeOptions').items();
    try {
      const credentials = await this.options.credentials(schemes.map((item) => item.word()));
      // Credentials that come late must not go to a later socket.
      if (!credentials || instance !== this.instance) return;
      const { identity, ...proof } = credentials;
      this.send({
        id: this.#id,
        state: 'authenticating',
        from: `${identity}/${instance}`,
        ...proof,
      });
    } catch (error) {
      if (instance !== this.instance) return;
      this.#fail(new Fault('denied', `Cannot get the token: ${causeOf(error)}`));
    }
  }

  #answerCommand(request: Field): void {
    const response = {
      id: request.get('id').text(),
      to: request.get('pp', 'from').text(),
      method: request.get('method').word(),
    };
    if (!response.id) return;
    this.send(
      /(^|\/)ping$/.test(request.get('uri').word() ?? '')
        ? { ...response, status: 'success', type: mimeOf('ping'), resource: {} }
        : { ...response, status: 'failure', reason: NOT_SUPPORTED },
    );
  }

  /** Notices a server that has gone silent, in the handshake or after it. */
  #watchForSilence(): void {
    clearTimeout(this.#pingTimer);
    if (!this.#socket.open) return;
    if (!this.#established) return this.#socket.expect(HANDSHAKE_MS);
    this.#pingTimer = setTimeout(() => {
      this.send({ id: randomId(), method: 'get', uri: '/ping' });
      this.#socket.expect(HANDSHAKE_MS);
    }, QUIET_MS);
  }
}
