// The tidy form of each payload, and the source of schemas/lime.json. Decoding accepts more.

/** A LIME message, or a notification about one of the visitor's. */
export type LimePayload = LimeMessage | LimeDeletion | LimeNotification;

interface Envelope {
  /** The widget drops a payload that repeats an earlier id. */
  id?: string;
  from?: string;
  to?: string;
  pp?: string;
  /** Such as `#blip.hiddenMessage` and `#blip.payload.content`. */
  metadata?: { [key: string]: unknown };
}

type LimeMessage = Envelope & Content;

interface LimeDeletion extends Envelope {
  type: 'application/vnd.lime.deleted-content+json';
  content?: object;
}

interface LimeNotification extends Envelope {
  id: string;
  event:
    | 'accepted'
    | 'validated'
    | 'authorized'
    | 'dispatched'
    | 'received'
    | 'consumed'
    | 'failed'
    | 'deleted';
  reason?: { code: number; description?: string };
}

/** The content of each media type. */
type Content =
  | { type: 'text/plain'; content: string }
  | { type: 'application/json'; content: object }
  | {
      type: 'application/vnd.iris.resource+json';
      content: { key: string; variables?: { [name: string]: unknown } };
    }
  | {
      type: 'application/vnd.iris.ticket+json';
      content: { sequentialId?: Numeric; status?: string; team?: string };
    }
  | { type: 'application/vnd.lime.chatstate+json'; content: ChatState }
  | {
      type: 'application/vnd.lime.collection+json';
      content: { itemType: string; items: unknown[]; total?: Numeric };
    }
  | { type: 'application/vnd.lime.contact+json'; content: Contact }
  | { type: 'application/vnd.lime.container+json'; content: Document }
  | { type: 'application/vnd.lime.copy-and-paste+json'; content: CopyAndPaste }
  | { type: 'application/vnd.lime.document-select+json'; content: DocumentSelect }
  | { type: 'application/vnd.lime.external+json'; content: { type: string; content: unknown } }
  | { type: 'application/vnd.lime.input+json'; content: Input }
  | { type: 'application/vnd.lime.invoice+json'; content: Invoice }
  | {
      type: 'application/vnd.lime.invoice-status+json';
      content: { status: string; date?: string; code?: string };
    }
  | { type: 'application/vnd.lime.list+json'; content: { header?: Document; items: Document[] } }
  | {
      type: 'application/vnd.lime.location+json';
      content: { latitude: Numeric; longitude: Numeric; text?: string };
    }
  | { type: 'application/vnd.lime.media-link+json'; content: MediaLink }
  | { type: 'application/vnd.lime.payment-receipt+json'; content: PaymentReceipt }
  | { type: 'application/vnd.lime.reaction+json'; content: Reaction }
  | { type: 'application/vnd.lime.redirect+json'; content: { address: string; context?: Document } }
  | {
      type: 'application/vnd.lime.reply+json';
      content: { replied: Document; inReplyTo: Reference };
    }
  | { type: 'application/vnd.lime.satisfaction-survey+json'; content: Survey }
  | { type: 'application/vnd.lime.select+json'; content: Select }
  | { type: 'application/vnd.lime.sensitive+json'; content: Document }
  | { type: 'application/vnd.lime.ssml-text+json'; content: { text: string; ssml?: string } }
  | { type: 'application/vnd.lime.tuple+json'; content: Tuple }
  | { type: 'application/vnd.lime.web-link+json'; content: WebLink };

/** Blip sends many numbers as strings. */
type Numeric = number | string;

/** Content inside other content, with its media type. */
interface Document {
  type: string;
  value: unknown;
}

interface Reference extends Partial<Document> {
  id?: string;
  direction?: 'sent' | 'received';
}

interface ChatState {
  state: 'starting' | 'composing' | 'paused' | 'deleting' | 'gone';
  /** Milliseconds. */
  interval?: Numeric;
}

interface Link {
  uri: string;
  title?: string;
  text?: string;
  previewUri?: string;
  previewType?: string;
}

interface MediaLink extends Link {
  /** The media type of what `uri` points to. */
  type?: string;
  /** Bytes. */
  size?: Numeric;
  /** Such as `4:3`. */
  aspectRatio?: string;
}

interface WebLink extends Link {
  target?: 'blank' | 'self' | 'selfCompact' | 'selfTall';
}

type Scope = 'transient' | 'persistent' | 'immediate';

interface Select {
  text?: string;
  scope?: Scope;
  options: { text: string; order?: Numeric; type?: string | null; value?: unknown }[];
}

interface DocumentSelect {
  header?: Document;
  scope?: Scope;
  options: { label: Document; value?: Document; order?: Numeric }[];
}

interface Input {
  label?: Document;
  validation?: {
    rule: 'text' | 'number' | 'date' | 'regex' | 'type';
    regex?: string;
    type?: string;
    error?: string;
  };
}

interface CopyAndPaste {
  header?: string;
  body?: string;
  footer?: string;
  button: { text?: string; value: string };
}

interface Reaction {
  /** Code points or UTF-16 code units. Without it, the reaction is taken away. */
  emoji?: { values: number[] };
  inReactionTo: Reference;
}

interface Contact {
  name?: string;
  firstName?: string;
  lastName?: string;
  email?: string;
  phoneNumber?: string;
  cellPhoneNumber?: string;
  address?: string;
  photoUri?: string;
  extras?: { [label: string]: string };
}

interface Survey {
  question?: string;
  scale?: 'numeric3' | 'numeric5' | 'star3' | 'star5';
  score?: Numeric;
}

interface Tuple {
  item1: Document;
  item2?: Document;
  item3?: Document;
  item4?: Document;
  item5?: Document;
}

interface PaymentMethod {
  name: string;
  account?: string;
}

interface Bill {
  code?: string;
  currency?: string;
  taxes?: Numeric;
  total?: Numeric;
  items?: { description: string; quantity?: Numeric; unit?: Numeric; total?: Numeric }[];
}

interface Invoice extends Bill {
  title?: string;
  created?: string;
  dueTo?: string;
  methods?: PaymentMethod[];
  billTo?: string | object;
}

interface PaymentReceipt extends Bill {
  paidOn?: string;
  method?: PaymentMethod;
  address?: string | object;
}
