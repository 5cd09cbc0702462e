import { randomId } from '../model/id.js';
import { isRecord } from '../model/json.js';
import { hasWords } from './unknown-shape.js';

/** After the short events that brought this code, so many more single words look like tokens. */
const TOKEN_RUN = 2;

/** Gives the pieces of a stream that has no ids the frames of one streamed message. */
export class TokenFrames {
  /** The id of the message that is being joined. */
  id?: string;
  #words = 0;
  #hinted = false;

  /** With `joinsText`, every text is a piece. Without, `hint` is called when texts look like pieces. */
  constructor(
    private readonly joinsText: boolean,
    private readonly hint: () => void,
  ) {}

  /** The frame that stands for an event, or nothing when the event is no part of a stream. */
  frameFor(text: string, json: unknown): object | undefined {
    if (Array.isArray(json) && json.some(isRecord)) return;
    // The end of a body brings an empty text.
    if (!text) return;
    const frame = isRecord(json) ? json : { text: typeof json === 'string' ? json : text };
    const done = text === '[DONE]' || !!frame.done || (frame.event ?? frame.type) === 'end';
    const isWhole = frame.control ?? frame.buttons ?? frame.attributes ?? frame.metadata;
    // Joining a frame that has no words would hide that its reply showed nothing.
    const isPiece =
      (this.joinsText && hasWords(frame)) ||
      (!('text' in frame) &&
        ('delta' in frame || 'token' in frame || frame.event === 'token' || frame.done === false));
    const hasOwnStream = 'id' in frame && ('delta' in frame || (done && !this.id));
    if (hasOwnStream || (done ? !this.id : isWhole || !isPiece)) return this.#count(frame.text);

    const id = (this.id ??= randomId());
    // The decoder finds the words in a frame of any shape.
    if (!done) return { id, delta: frame.delta ?? frame.text ?? frame };
    this.id = undefined;
    const { buttons, sources, attributes, error } = frame;
    // Without `tokens`, the text of a last frame is the whole, as on any stream.
    const last =
      text === '[DONE]' ? {} : isPiece || !frame.text ? { delta: frame } : { text: frame.text };
    return { id, done, buttons, sources, attributes, error, ...last };
  }

  #count(text: unknown): undefined {
    this.#words = typeof text === 'string' && /^\s*\S{0,12}\s*$/.test(text) ? this.#words + 1 : 0;
    if (this.#words < TOKEN_RUN || this.#hinted || this.joinsText) return;
    this.#hinted = true;
    this.hint();
  }
}
