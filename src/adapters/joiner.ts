import { TokenFrames } from '../dialects/tokens.js';
import type { AdapterHost, AdapterSettings } from '../model/adapter.js';
import { parseJson } from '../model/json.js';
import type { Joiner, Source } from './wire-types.js';

/** On a socket, tokens that pause for this long have ended. */
const PAUSE_MS = 3000;

const hint = {
  path: '',
  message:
    'these messages look like the tokens of one reply. To join them, set the "tokens" attribute',
};

/** Hands `read` the frames of a streamed message in place of its tokens, and any other text as it is. */
export function createJoiner(
  host: AdapterHost,
  settings: AdapterSettings,
  source: Source,
  read: (text: string) => void,
): Joiner {
  const frames = new TokenFrames(!!settings.joinsTokens, () =>
    host.deliver({ events: [], problems: [hint] }),
  );
  let pause: ReturnType<typeof setTimeout> | undefined;

  function take(text: string): void {
    const frame = frames.frameFor(text, parseJson(text));
    if (!frame) return text === '[DONE]' ? undefined : read(text);
    source.hasJoined = true;
    read(JSON.stringify(frame));
    clearTimeout(pause);
    if (source.lasting && frames.id) pause = setTimeout(end, PAUSE_MS);
  }

  function end(): void {
    // A stream that is no longer open was cut, and must stay marked so.
    if (frames.id && source.streams.has(frames.id)) take('[DONE]');
    frames.id = undefined;
  }

  return { take, end };
}
