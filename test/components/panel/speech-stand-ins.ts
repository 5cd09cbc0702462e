// Stand-ins for the browser's speech, which would reach its maker's servers. They raise the events
// that the Web Speech API documents, each in a later task as a browser does.
import { vi } from 'vitest';

const later = () => new Promise((resolve) => setTimeout(resolve));
const raise = (target: EventTarget, type: string, fields = {}) =>
  target.dispatchEvent(Object.assign(new Event(type), fields));

class Recognition extends EventTarget {
  lang = '';
  state = 'new';

  start() {
    this.state = 'listening';
  }

  stop() {
    this.state = 'stopped';
  }

  abort() {
    this.state = 'aborted';
  }

  /** Every phrase of the session so far. The last is a guess. */
  async hear(...phrases: string[]) {
    const results = phrases.map((transcript, at) =>
      Object.assign([{ transcript, confidence: 0.9 }], { isFinal: at < phrases.length - 1 }),
    );
    raise(this, 'result', { results, resultIndex: phrases.length - 1 });
    await later();
  }

  async end(error?: string) {
    if (error) raise(this, 'error', { error });
    await later();
    raise(this, 'end');
    await later();
  }
}

/** Returns the sessions, as they are made. Only the prefixed name is there, as in Safari. */
export function standInForRecognition() {
  const sessions: Recognition[] = [];
  vi.stubGlobal('SpeechRecognition', undefined);
  vi.stubGlobal('webkitSpeechRecognition', function () {
    sessions.push(new Recognition());
    return sessions.at(-1);
  });
  return sessions;
}

class Synthesis extends EventTarget {
  voices: object[] = [];
  spoken: SpeechSynthesisUtterance[] = [];
  current?: SpeechSynthesisUtterance;

  getVoices() {
    return this.voices;
  }

  speak(utterance: SpeechSynthesisUtterance) {
    this.spoken.push((this.current = utterance));
  }

  cancel() {
    void this.end('interrupted');
  }

  loadVoices() {
    this.voices = [{ lang: 'en-US', localService: true }];
    raise(this, 'voiceschanged');
  }

  async end(error?: string) {
    const utterance = this.current;
    this.current = undefined;
    await later();
    if (utterance) raise(utterance, error ? 'error' : 'end', { error });
    await later();
  }
}

export function standInForSynthesis() {
  const synthesis = new Synthesis();
  vi.stubGlobal('speechSynthesis', synthesis);
  return synthesis;
}
