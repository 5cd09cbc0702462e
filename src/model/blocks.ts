import type { Button, OpenIntent, Reply } from './buttons.js';
import type { Json } from './json.js';
import type { Label } from './terms.js';
import type { ToolCall } from './tools.js';

// A block's name says how it looks, never who sent it. Every URL in one has passed `safeUrl`.

interface Sized {
  /** CSS pixels. Either may be missing; the bubble's width is the upper bound. */
  readonly width?: number;
  readonly height?: number;
  /** Width over height, for when the size is not known. */
  readonly ratio?: number;
}

export interface TextBlock {
  readonly kind: 'text';
  readonly text: string;
  /** Shown as written, with links made clickable, instead of as Markdown. */
  readonly literal?: boolean;
}

export interface ImageBlock extends Sized {
  readonly kind: 'image';
  readonly url: string;
  /** A smaller picture for the bubble; `url` is shown when enlarged. */
  readonly preview?: string;
  readonly alt?: string;
}

export interface AudioBlock {
  readonly kind: 'audio';
  readonly url: string;
  readonly title?: string;
}

export interface VideoBlock extends Sized {
  readonly kind: 'video';
  readonly url: string;
  readonly preview?: string;
  readonly title?: string;
}

export interface FileBlock {
  readonly kind: 'file';
  readonly url: string;
  readonly name: string;
  readonly mime?: string;
  readonly bytes?: number;
}

export interface FrameBlock extends Sized {
  readonly kind: 'frame';
  readonly url: string;
  readonly title?: string;
}

export interface HtmlBlock {
  readonly kind: 'html';
  /** As the bot sent it. It is sanitised when drawn. */
  readonly html: string;
}

/** A labelled value. A `date` is ISO 8601; one without an offset is a wall-clock time. */
export interface Fact {
  readonly label: Label;
  readonly value: Label | { readonly date: string };
}

export interface CardBlock {
  readonly kind: 'card';
  readonly media?: ImageBlock | VideoBlock | AudioBlock | FileBlock;
  readonly title?: Label;
  /** Markdown. */
  readonly text?: string;
  readonly facts?: readonly Fact[];
  /** Where the card itself leads. */
  readonly link?: OpenIntent;
  readonly buttons?: readonly Button[];
}

export interface CarouselBlock {
  readonly kind: 'carousel';
  readonly cards: readonly CardBlock[];
  /** Cards revealed at a time, with a control for more. All of them by default. */
  readonly pageSize?: number;
}

export interface ListBlock {
  readonly kind: 'list';
  readonly header?: CardBlock;
  readonly sections: readonly { readonly title?: string; readonly rows: readonly ListRow[] }[];
  /** Rows revealed at a time, with a control for more. All of them by default. */
  readonly pageSize?: number;
}

export interface ListRow extends CardBlock {
  /** Makes the whole row a button. */
  readonly choose?: Button;
}

export interface LocationBlock {
  readonly kind: 'location';
  readonly latitude: number;
  readonly longitude: number;
  readonly title?: string;
  readonly text?: string;
}

export interface ContactBlock {
  readonly kind: 'contact';
  readonly name: string;
  readonly photo?: string;
  readonly phones: readonly string[];
  readonly emails: readonly string[];
  readonly facts?: readonly Fact[];
}

export interface FormField {
  readonly name: string;
  readonly type:
    | 'text'
    | 'textarea'
    | 'email'
    | 'tel'
    | 'number'
    | 'date'
    | 'time'
    | 'select'
    | 'checkbox'
    | 'static';
  /** Markdown for a checkbox and for static text. */
  readonly label: Label;
  readonly required?: boolean;
  /** In a pre-chat form, its value is the visitor's name or email. */
  readonly identifies?: 'name' | 'email';
  /** The source of a regular expression that the value must match somewhere. */
  readonly pattern?: string;
  /** As in HTML: a number, `2027-03-01` or `09:30`. A date may also be `today` or `today+7`. */
  readonly min?: string;
  readonly max?: string;
  /** As in HTML: counted from `min`, in days for a date and in seconds for a time. */
  readonly step?: number;
  readonly error?: string;
  readonly placeholder?: string;
  readonly value?: string;
  readonly options?: readonly { readonly label: string; readonly value: string }[];
}

export interface FormBlock {
  readonly kind: 'form';
  readonly title?: string;
  readonly fields: readonly FormField[];
  readonly submit?: string;
  /** At least one field must be filled in, whichever it is. */
  readonly requireOne?: boolean;
  readonly reply: Reply;
}

/** Answered as a form with the values `score` and, when asked for, `comment`. */
export interface RatingBlock {
  readonly kind: 'rating';
  readonly question: Label;
  readonly scale: number;
  readonly stars: boolean;
  readonly comment?: boolean;
  /** The answer, when it is already given. */
  readonly score?: number;
  readonly reply?: Reply;
}

export interface ReceiptBlock {
  readonly kind: 'receipt';
  readonly title: Label;
  readonly reference?: string;
  /** ISO 4217 when the bot sent such a code, else whatever it sent. */
  readonly currency?: string;
  readonly items: readonly {
    readonly title: string;
    readonly text?: string;
    readonly image?: string;
    readonly quantity?: number;
    readonly amount?: number;
    readonly currency?: string;
  }[];
  /** Tax, shipping and discounts. */
  readonly sums?: readonly { readonly label: Label; readonly amount: number }[];
  readonly total?: number;
  readonly facts?: readonly Fact[];
}

export interface PassBlock {
  readonly kind: 'pass';
  readonly logo?: string;
  readonly from: { readonly code: string; readonly city?: string };
  readonly to: { readonly code: string; readonly city?: string };
  readonly facts: readonly Fact[];
  /** Text to show as a QR code, or a picture of the code. */
  readonly code?: { readonly text: string } | { readonly image: string };
}

export interface QuoteBlock {
  readonly kind: 'quote';
  /** The quoted message, which supplies whatever is missing here. */
  readonly messageId?: string;
  readonly from?: 'visitor' | 'bot';
  readonly text?: string;
  readonly image?: string;
}

export interface CopyBlock {
  readonly kind: 'copy';
  readonly title?: string;
  readonly text?: string;
  readonly footer?: string;
  readonly value: string;
  readonly label?: string;
}

/** A quiet line, such as "Ana joined" or "This message was deleted". */
export interface NoticeBlock {
  readonly kind: 'notice';
  readonly label: Label;
}

/** A model's reasoning or tool call, folded away by default. */
export interface StepBlock {
  readonly kind: 'step';
  readonly id: string;
  /** The tool's name. Reasoning has none. */
  readonly tool?: string;
  /** Shown in place of the name. */
  readonly title?: string;
  readonly text: string;
  readonly result?: string;
  /** `waiting` asks the visitor to allow the call. */
  readonly state: 'running' | 'waiting' | 'done' | 'failed' | 'declined';
  readonly call?: ToolCall;
}

export interface SourcesBlock {
  readonly kind: 'sources';
  readonly id: string;
  readonly sources: readonly { readonly title: string; readonly url?: string }[];
}

/** Drawn by the site owner's renderer of this name, or as `text` when there is none. */
export interface CustomBlock {
  readonly kind: 'custom';
  readonly name: string;
  readonly data: Json;
  readonly text?: string;
}

export type Block =
  | TextBlock
  | ImageBlock
  | AudioBlock
  | VideoBlock
  | FileBlock
  | FrameBlock
  | HtmlBlock
  | CardBlock
  | CarouselBlock
  | ListBlock
  | LocationBlock
  | ContactBlock
  | FormBlock
  | RatingBlock
  | ReceiptBlock
  | PassBlock
  | QuoteBlock
  | CopyBlock
  | NoticeBlock
  | StepBlock
  | SourcesBlock
  | CustomBlock;

export type BlockOf<Kind extends Block['kind']> = Extract<Block, { kind: Kind }>;
