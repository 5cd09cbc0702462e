import type { Reply } from './buttons.js';
import type { Json } from './json.js';
import type { Visitor } from './message.js';
import type { DeclaredTools } from './tools.js';

export type FormValues = Readonly<Record<string, string | number | boolean>>;

export interface UploadedFile {
  readonly url: string;
  readonly name: string;
  readonly mime: string;
  readonly bytes: number;
  readonly width?: number;
  readonly height?: number;
}

/** Something that the visitor says or does, in no dialect yet. */
export type Utterance = {
  /** Names the dialect to answer in. Without it the adapter uses its own. */
  readonly reply?: Reply;
  /** Delivered, but not shown in the log. */
  readonly hidden?: boolean;
  /** Answers a sensitive message, or holds a form's secrets. It is shown, and never stored. */
  readonly sensitive?: boolean;
  /** The id of the message that this one repeats, to get another reply in place of the last. */
  readonly repeats?: string;
  /** The id of the question that this one replaces, with all that followed it. */
  readonly edits?: string;
} & (
  | { readonly kind: 'start'; readonly values?: FormValues }
  /** A `secret` shows as dots and is never stored. */
  | { readonly kind: 'text'; readonly text: string; readonly secret?: boolean }
  /** A pressed button. `text` is its label. */
  | { readonly kind: 'choice'; readonly text: string }
  /** `text` is the caption. */
  | { readonly kind: 'file'; readonly file: UploadedFile; readonly text?: string }
  | { readonly kind: 'location'; readonly latitude: number; readonly longitude: number }
  /** `text` sums the values up for a reader. With secrets among them, the log shows `masked`. */
  | {
      readonly kind: 'form';
      readonly values: FormValues;
      readonly text: string;
      readonly masked?: string;
    }
  /** The page's own payload, sent as it is but for the ids. `text` is what the log shows. */
  | { readonly kind: 'payload'; readonly payload: Json; readonly text?: string }
);

/** The page that the visitor was on. */
export interface PageContext {
  readonly url: string;
  readonly title: string;
  readonly lang: string;
}

/** What a hidden message is for when it goes back to an earlier question. */
export interface FollowUp {
  readonly question: string;
  /** It asks again. These replies leave the log when the new one begins. */
  readonly replaces?: readonly string[];
  /** It brings the results of the calls in this reply, for the `round`th time. */
  readonly continues?: string;
  readonly round?: number;
}

/** One entry of the outbox. Its id stays the same however often it is sent. */
export interface Outgoing {
  readonly id: string;
  readonly conversationId: string;
  readonly utterance: Utterance;
  readonly visitor: Visitor;
  readonly page?: PageContext;
  readonly followUp?: FollowUp;
  /** The id of the message whose form or rating it answers. */
  readonly form?: string;
  /** The tools of the page where it was written. */
  readonly tools?: DeclaredTools;
}
