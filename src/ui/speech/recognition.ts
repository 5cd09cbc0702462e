/** The part of the Web Speech API's `SpeechRecognition` that is used. TypeScript declares none. */
export interface Recognition {
  lang: string;
  continuous: boolean;
  interimResults: boolean;
  addEventListener<Type extends keyof RecognitionEvents>(
    type: Type,
    listener: (event: RecognitionEvents[Type]) => void,
    options: AddEventListenerOptions,
  ): void;
  start(): void;
  /** Stops listening, and still gives the result for what was heard. */
  stop(): void;
  abort(): void;
}

interface RecognitionEvents {
  /** Every final result so far, then the guesses at the rest. */
  result: { readonly results: ArrayLike<ArrayLike<{ readonly transcript: string }>> };
  error: { readonly error: string };
  end: Event;
}

type Constructors = Partial<
  Record<'SpeechRecognition' | 'webkitSpeechRecognition', new () => Recognition>
>;

/** `undefined` in a browser that has none. */
export function recognitionClass(): (new () => Recognition) | undefined {
  const { SpeechRecognition, webkitSpeechRecognition } = window as Constructors;
  return SpeechRecognition ?? webkitSpeechRecognition;
}
