import type { Reader } from '../../dialects/turns/turn.js';
import type { Writer } from '../../dialects/turns/writer.js';
import type { AdapterHost } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { isRecord, parseJson, type JsonObject } from '../../model/json.js';
import { placeOf } from '../status.js';
import { openReply, showDots, type ReplyFormat } from '../turns/reply.js';

const REJECTED = 1008;

/** A workflow that goes on talking over a socket, as one with a Chat node does. */
export interface Execution {
  /** It has spoken last, so the visitor's next message is its answer. */
  readonly waiting: boolean;
  send(frame: JsonObject): void;
  close(): void;
}

export function joinExecution(
  host: AdapterHost,
  url: URL,
  format: ReplyFormat,
  createReader: (writer: Writer) => Reader,
): Execution {
  const socket = new WebSocket(url);
  let waiting = false;

  function leave(): void {
    waiting = false;
    socket.onmessage = socket.onclose = null;
    socket.close();
    host.deliver({
      events: [
        { type: 'typing', on: false },
        { type: 'input', input: {} },
      ],
    });
  }

  socket.onerror = () => undefined;
  socket.onopen = () => showDots(host, true);
  socket.onclose = ({ wasClean, code }) => {
    leave();
    const socketName = `The workflow’s socket at ${placeOf(url)}`;
    if (code === REJECTED) host.report(new Fault('server', `${socketName} was rejected`), true);
    else if (!wasClean) {
      const cause = `${socketName} broke off (close code ${code}), as it does when a workflow fails`;
      host.report(new Fault('cut', cause), true);
    }
  };
  socket.onmessage = ({ data }) => {
    const text = String(data);
    // The close code that follows says the same, and this is not the workflow speaking.
    if (text === 'Connection rejected') return;
    const json = parseJson(text);
    // A signal comes as text or as JSON, and is answered in the same form.
    const signal = isRecord(json) ? json.type : /^n8n\|(.+)/.exec(text)?.[1];
    if (signal === 'heartbeat') {
      return socket.send(json ? '{"type":"heartbeat-ack"}' : 'n8n|heartbeat-ack');
    }
    if (signal === 'continue') {
      waiting = false;
      return showDots(host, true);
    }
    if (signal !== undefined && !/^(message|with-buttons|error)$/.test(signal as string)) return;
    waiting = true;
    const reply = openReply(host, format, createReader);
    try {
      reply.take(text);
      reply.finish();
    } catch (error) {
      reply.finish(error);
    }
  };

  return {
    get waiting() {
      return waiting && socket.readyState === socket.OPEN;
    },
    send(frame) {
      waiting = false;
      socket.send(JSON.stringify(frame));
      showDots(host, true);
    },
    close: leave,
  };
}
