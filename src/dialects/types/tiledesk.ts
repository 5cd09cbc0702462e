// The tidy form of each payload, and the source of schemas/tiledesk.json. Decoding accepts more.

/** A message in Tiledesk's format, or one of the plain wire's frames. */
export type TiledeskPayload =
  TiledeskMessage | Delta | Done | Typing | Presence | Agent | Rating | End;

type TiledeskMessage =
  TextMessage | SplitMessage | MediaMessage | GalleryMessage | FormMessage | RedirectMessage;

interface Common {
  /** The widget drops a payload that repeats an earlier id. */
  id?: string;
  /** Markdown, with microlanguage tags. */
  text?: string;
  senderFullname?: string;
  /** The URL of the sender's picture. */
  senderAvatar?: string;
  /** Milliseconds since the epoch. */
  timestamp?: number;
  /** Short for `attributes.attachment.buttons`. */
  buttons?: Button[];
  attributes?: Attributes;
}

interface TextMessage extends Common {
  /** The text of `html` is markup. That of `url_preview` is URLs, or a JSON list of pages. */
  type?: 'text' | 'html' | 'url_preview';
  text: string;
}

interface SplitMessage extends Common {
  type?: 'text';
  attributes: Attributes & { commands: Command[] };
}

interface MediaMessage extends Common {
  type: 'image' | 'file' | 'frame' | 'tts' | 'audio' | 'video';
  metadata: {
    src: string;
    name?: string;
    /** A media type. A file of `audio/…` or `video/…` gets a player. */
    type?: string;
    /** Bytes. */
    size?: number;
    /** CSS pixels. */
    width?: number | string;
    height?: number | string;
    /** Describes an image to those who cannot see it. */
    alt?: string;
    /** The picture shown before a video plays. */
    poster?: string;
  };
}

interface GalleryMessage extends Common {
  type: 'gallery';
  attributes: Attributes & { attachment: Attachment & { gallery: Card[] } };
}

interface FormMessage extends Common {
  type: 'form';
  attributes: Attributes & { form: Form };
}

interface RedirectMessage extends Common {
  type: 'redirect';
  metadata: { src: string; target?: Target };
}

interface Attributes {
  attachment?: Attachment;
  /** Shown in place of the message itself. */
  commands?: Command[];
  /** Hides the message. */
  subtype?: 'info' | 'info/support' | 'private' | '';
  messagelabel?: { key: string; parameters?: { member_id?: string; firstname?: string } };
  /** Locks the text field until the next message. */
  disableInputMessage?: boolean;
  inputMessagePlaceholder?: string;
  updateUserFullname?: string;
  updateUserEmail?: string;
  /** `true` makes a button of every `* ` line, `false` reads no tags. */
  microlanguage?: boolean;
  /** Splits the text into messages at blank lines. */
  splits?: boolean;
  displayFields?: { title?: boolean; description?: boolean; image?: boolean; source?: boolean };
  [other: string]: unknown;
}

interface Attachment {
  type?: string;
  buttons?: Button[];
}

/** A new tab (`blank`, or its older name `external`), the page itself, or the viewer in the panel. */
type Target = 'blank' | 'external' | 'parent' | 'self';

type Button =
  | string
  | { type: 'text'; value: string }
  | { type: 'url'; value: string; link: string; target?: Target }
  | { type: 'action'; value: string; action: string; show_echo?: boolean; show_reply?: boolean };

type Command = { type: 'message'; message: TiledeskMessage } | { type: 'wait'; time: number };

interface Card {
  preview?: { src: string };
  title?: string;
  description?: string;
  buttons?: Button[];
}

/** Text, or text by language with a `default`. */
type Wording = string | { [language: string]: string };

interface Form {
  title?: Wording;
  submit?: Wording;
  /** Comes back as `attributes.action`, to tell one form's answer from another's. */
  action?: string;
  fields: (InputField | SelectField | { type: 'static'; name?: string; label: Wording })[];
}

interface NamedField {
  name: string;
  label?: Wording;
  errorLabel?: Wording;
  placeholder?: Wording;
  mandatory?: boolean;
  value?: string | number | boolean;
}

interface InputField extends NamedField {
  type?: 'text' | 'textarea' | 'email' | 'tel' | 'number' | 'date' | 'time' | 'checkbox';
  regex?: string;
  /** For a number, a date (`2027-03-01`, `today`, `today+7`) or a time (`09:30`). */
  min?: number | string;
  max?: number | string;
  /** Counted from `min`: in days for a date, and in seconds for a time. */
  step?: number;
}

interface SelectField extends NamedField {
  type: 'select';
  options: (string | { label: Wording; value?: string })[];
}

/** A piece of a streamed reply. */
interface Delta {
  id: string;
  delta: string;
  senderFullname?: string;
  senderAvatar?: string;
  /** Written by a language model, so the visitor can copy and rate it. */
  generated?: boolean;
}

/** The end of a streamed reply. Its `text`, if any, replaces what was streamed. */
interface Done extends Common {
  id: string;
  done: true;
  /** The reply stopped short. */
  error?: boolean;
  /** Shown as numbered citations under the reply. A string is a URL. */
  sources?: (string | { title?: string; url?: string })[];
}

interface Typing {
  control: 'typing';
  on?: boolean;
}

/** Whether people are there. `auto` leaves it to the page's `hours` again. */
interface Presence {
  control: 'presence';
  state: 'online' | 'away' | 'offline' | 'auto';
  /** Shown while away, in place of the page's `away-message`. */
  text?: string;
  /** When the state ends: an ISO 8601 time with its offset, or a Unix time. */
  until?: string | number;
}

/** A person takes over. Without a `name` the header is the bot's again. */
interface Agent {
  control: 'agent';
  id?: string;
  name?: string;
  avatar?: string;
}

interface Rating {
  control: 'rating';
  id?: string;
  /** The question. */
  text?: string;
  /** From 2 to 10. By default 5. */
  scale?: number;
  /** By default a scale of up to 5 has stars, and a longer one numbers. */
  stars?: boolean;
  comment?: boolean;
  /** Comes back as `attributes.action`. By default `rating`. */
  action?: string;
}

interface End {
  control: 'end';
  id?: string;
}
