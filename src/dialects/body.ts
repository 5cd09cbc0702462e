import { Fault } from '../model/fault.js';
import { isRecord, parseJson } from '../model/json.js';
import { limits } from '../model/limits.js';

// How a bot's HTTP body is cut into texts. The browser and the relay each bring the bytes.

/** Takes a body line by line. */
export interface BodyReader {
  /** With `broken`, the body broke off and this is its unfinished line. */
  line(line: string, broken?: boolean): void;
  /** The body ended in order. */
  end(): void;
}

export const typeOf = (response: Response): string => response.headers.get('content-type') ?? '';

export function checkLength(text: string): void {
  if (text.length > limits.payloadChars) {
    throw new Fault('server', `A reply is longer than ${limits.payloadChars} characters`);
  }
}

/** How a web page begins. Its label says little, since frameworks call any string HTML. */
export const pageStart = /^<(!doctype|html|head|body|\?xml)\b/i;

/** For the charset of this content type, or UTF-8 when it names none that is known. */
export function decoderFor(type: string): TextDecoder {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(type)?.[1]);
  } catch {
    return new TextDecoder();
  }
}

/** Cuts pieces of text into lines that end in LF, CRLF or CR. Each call returns the unfinished one. */
export function splitLines(onLine: (line: string) => void): (text: string) => string {
  let rest = '';
  let afterCr = false;
  return (text) => {
    text.split(/\r\n?|\n/).forEach((line, at) => {
      // The LF of a CRLF that was cut in two ends no second line.
      if (at > +(afterCr && text[0] === '\n')) {
        onLine(rest);
        rest = '';
      }
      checkLength((rest += line));
    });
    afterCr = text.endsWith('\r');
    return rest;
  };
}

/** Turns the lines of an event stream into each event's data. A blank line ends one. */
export function eventLines(onEvent: (data: string) => void): (line: string) => void {
  let data = '';
  return (line) => {
    const [, value] = line.split(/^data(?:: ?|$)/);
    if (value !== undefined) checkLength((data += `${value}\n`));
    if (line) return;
    if (data) onEvent(data.slice(0, -1));
    data = '';
  };
}

/**
 * Finds the texts in a reply on the plain wire: each event's data, each line of NDJSON, or else the
 * whole. The first line says more than the content type, which is often wrong.
 */
export function replyReader(
  type: string,
  take: (text: string, broken?: boolean) => void,
): BodyReader {
  let whole = '';
  const events = eventLines((data) => {
    whole = '';
    read = events;
    if (data !== '[DONE]') take(data);
  });
  const gather = (line: string): void => checkLength((whole += `${line}\n`));
  // Prose may begin as a comment does, so it is kept until an event comes.
  const either = (line: string): void => {
    gather(line);
    events(line);
  };
  let read: typeof take | undefined = /event-stream/i.test(type)
    ? events
    : /ndjson|jsonl/i.test(type)
      ? take
      : undefined;
  return {
    line(line, broken) {
      if (!read && !line.trim()) return;
      read ??= [parseJson(line)].flat().some(isRecord)
        ? take
        : /^data: ?[{[]|^:( |$)/.test(line)
          ? either
          : gather;
      // Half a sentence is worth showing, and half a frame is not.
      if (!broken) read(line);
      else if (read === gather && /^\s*[^\s[{]/.test(whole + line)) take(whole + line, true);
    },
    end() {
      events('');
      const json = /json/i.test(type) ? parseJson(whole) : undefined;
      if (json !== null) take(typeof json === 'string' ? json : whole.trimEnd());
    },
  };
}

/** The same for a model's records, which may be a whole JSON body even when labelled as events. */
export function recordReader(type: string, take: (text: string) => void): BodyReader {
  const events = eventLines(take);
  const framing = /event-stream/i.test(type)
    ? /^(data|event|id|retry|):/
    : /^(data|event):|^:( |$)/;
  let whole = '';
  const gather = (line: string): void => checkLength((whole += `${line}\n`));
  let read: ((line: string) => void) | undefined;
  return {
    line(line, broken) {
      if (broken || (!read && !line.trim())) return;
      read ??= typeof parseJson(line) === 'object' ? take : framing.test(line) ? events : gather;
      read(line);
    },
    end() {
      events('');
      take(whole);
    },
  };
}
