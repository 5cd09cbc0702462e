import { attempt } from '../model/attempt.js';
import {
  json,
  list,
  number,
  oneOf,
  parsed,
  propertyOnly,
  record,
  text,
  toggle,
  toggleOrJson,
  unparsed,
  type Parser,
} from './attribute-parsers.js';
import type { TesseraAdapter, TesseraRenderer, TesseraTool } from './public-types.js';
import { parseBytes } from './parse-bytes.js';

type OrLater<Value> = Value | Promise<Value>;

const asColor = (text: string): string | undefined =>
  [text, `#${text}`].find((color) => CSS.supports('color', color));

const asLength = (text: string): string | undefined =>
  [text, `${text}px`].find((length) => CSS.supports('padding-top', length));

const asSelector = (text: string): string | undefined =>
  attempt(() => document.documentElement.matches(text)) === undefined ? undefined : text;

const asLinkTarget = (text: string): 'blank' | 'self' =>
  /^_?(self|parent|top|page)$/i.test(text) ? 'self' : 'blank';

/**
 * Every attribute, by the name of its property. An entry gives the element its accessor, the script
 * tag its `data-` attribute, and `Settings.get` its value. The published types, the manifest and
 * the reference are written from the entry and its comment.
 */
export const attributes = {
  /** The bot's URL. Without it or an adapter, the page plays the bot through events and `receive()`. */
  endpoint: text(),
  /** The backend's protocol: `http`, `ws`, `tiledesk`, `lime`, `openai`, `ai-sdk`, `ag-ui`, `n8n` or `rasa`. Without it, the endpoint's scheme picks `http` or `ws`. The property also takes an adapter of your own. */
  adapter: text<string | TesseraAdapter | null>(),
  /** `bubble` (the default) floats behind a launcher; `inline` fills its container; `sidebar` opens at the page's side, and the page makes room. */
  mode: oneOf(['bubble', 'inline', 'sidebar'], 'bubble'),
  /** Whether the bubble's panel is open. */
  open: unparsed<boolean>(),
  /** The panel's title and the launcher's name. */
  heading: text(),
  /** A second line under the title. */
  subheading: text(),
  /** The bot's first message, in Markdown. Lines that start with `* ` at its end are buttons. It also shows beside the launcher until the chat is first opened. */
  greeting: text(),
  /** Other words to show beside the launcher, or `off`. */
  teaser: text(),
  /** The URL of the bot's picture. */
  avatar: text(),
  /** The URL of a picture of any shape, for the header and the home screen. */
  logo: text(),
  /** Opens on a home screen. Nothing reaches the bot until the visitor starts. */
  home: toggle(),
  /** Suggested first messages: strings, or `{label, text}`. JSON in the attribute. */
  starters: unparsed<string | (string | { label: string; text: string })[] | null>(),
  /** `one` (the default), or `many` for a list of the visitor's conversations. */
  conversations: oneOf(['one', 'many'], 'one'),
  /** When people answer, such as `Mon-Fri 09:00-18:00; Sat 10:00-14:00`. The header then says whether they are there. */
  hours: text(),
  /** The IANA zone of `hours`, such as `Europe/London`. By default the visitor's own. */
  timeZone: text(),
  /** Markdown that shows under the header while people are away. */
  awayMessage: text(),
  /** Proactive messages, shown beside the launcher. JSON in the attribute: `[{"url":"/checkout*","after":20,"message":"Stuck?"}]`, with `after` in seconds. */
  triggers: unparsed<string | readonly object[] | null>(),
  /** A line of Markdown under the text field. */
  disclaimer: text(),
  /** The interface's language. By default the page's, then the browser's. */
  lang: text<string>(),
  /** `auto` (the default) follows the visitor's system; or `light` or `dark`. */
  theme: oneOf(['auto', 'light', 'dark'], 'auto'),
  /** The accent, as any CSS colour. Text on it and links are adjusted for contrast. */
  color: parsed('a CSS colour', asColor),
  /** The launcher's corner: `left` or `right`. By default the side where the page's lines end. */
  position: oneOf(['left', 'right']),
  /** The distance from the side, in pixels or any CSS length. By default 20. */
  offsetX: parsed<string | number | null>('a length of 0 or more', asLength),
  /** The distance from the bottom, in pixels or any CSS length. By default 20. */
  offsetY: parsed<string | number | null>('a length of 0 or more', asLength),
  /** A CSS selector for your own buttons that open and close the chat. It hides the built-in launcher. */
  launcher: parsed('a CSS selector', asSelector),
  /** Where the conversation is kept: `local` (the default) across visits, `session` for one tab, or `none`. */
  storage: oneOf(['local', 'session', 'none'], 'local'),
  /** Days after its last message that a stored conversation is forgotten. By default 30. */
  historyDays: number(30),
  /** The most messages that are kept across pages. By default 1,000. */
  historyLimit: number(1000),
  /** `off` sends no hidden `start` message when a conversation opens. */
  start: toggle(),
  /** `on` reads every `* ` line of Tiledesk text as a button; `off` reads no tag at all. */
  microlanguage: toggle(),
  /** The text events of one streamed reply are pieces of one message, not a message each. */
  tokens: toggle(),
  /** `self` opens links in text in the same tab. By default they open in a new one. */
  linkTarget: parsed<'blank' | 'self' | null, 'blank' | 'self'>('blank, self', asLinkTarget),
  /** Chimes when a message arrives that the visitor cannot see. */
  sound: toggle(),
  /** Interface strings to override, by key. JSON in the attribute. */
  strings: record<string | Record<string, string> | null>(),
  /** Asks for a name and an email address first; or for the fields given, as JSON in the attribute. */
  preChat: toggleOrJson<string | boolean | object | null>(),
  /** `off` leaves the page's address, title and language out of messages. */
  pageContext: toggle(),
  /** Headers for each request. JSON in the attribute; the property also takes a function. */
  headers: json<string | Record<string, string> | (() => OrLater<Record<string, string>>) | null>(),
  /** `include` sends cookies to a backend on another origin. */
  credentials: oneOf(['include']),
  /** Where attachments are posted, unless the backend has a way of its own. */
  uploadUrl: text(),
  /** The types of file allowed, written as for a file input. */
  accept: text(),
  /** The largest file allowed, such as `5MB`. By default 10 MB. */
  maxFileSize: parsed<string | number | null, number>('a size such as 5MB', parseBytes),
  /** `off` hides the voice note button. */
  voice: toggle(),
  /** Adds a button that writes what the visitor says into the field. The browser may send the audio to its maker. */
  dictation: toggle(),
  /** Adds a button that reads a reply aloud. The browser may send the text to its maker. */
  readAloud: toggle(),
  /** The only origins, besides the page's, that images, media and frames may load from, and that a bot may redirect to. */
  mediaOrigins: list(),
  /** A tile URL with `{z}`, `{x}` and `{y}`, to draw maps on location cards. */
  mapTiles: text(),
  /** The credit that the tile provider asks for. */
  mapCredit: text(),
  /** The project id, for the `tiledesk` adapter. */
  project: text(),
  /** The model to ask for, for the `openai` and `ai-sdk` adapters. */
  model: text(),
  /** The bot's identity, for the `lime` adapter. */
  bot: text(),
  /** `guest` (the default), `plain`, `external` or `blip`, for the `lime` adapter. */
  auth: oneOf(['guest', 'plain', 'external', 'blip'], 'guest'),
  /** The visitor's account for `lime`; the session id for `ai-sdk`, `ag-ui`, `n8n` and `rasa`. */
  identity: text(),
  /** The issuer of an external token, for the `lime` adapter. */
  issuer: text(),
  /** The domain of visitors' accounts, for the `lime` adapter. */
  domain: text(),
  /** The visitor's own token for your backend, or a function that is asked before each request. Never an API key. */
  token: propertyOnly(unparsed<string | (() => OrLater<string | null | undefined>) | null>()),
  /** Draws payloads whose `type` is one of these keys. */
  renderers: propertyOnly(record<Record<string, TesseraRenderer> | null>()),
  /** Functions of the page that a model may call, by name. */
  tools: propertyOnly(record<Record<string, TesseraTool> | null>()),
  /** Gives the payload behind a LIME resource key. */
  resource:
    propertyOnly(
      unparsed<((key: string, variables?: Record<string, unknown>) => unknown) | null>(),
    ),
};

export type SettingName = keyof typeof attributes;

/** What `Settings.get` returns. */
export type SettingValue<Name extends SettingName> = ReturnType<(typeof attributes)[Name]>;

type PropertyType<Entry> = Entry extends Parser<infer Property, unknown> ? Property : never;

/**
 * The element's properties. One that is not set reads as `null`. Most are also an attribute, in
 * kebab case, and a `data-` attribute of the script tag.
 */
export type TesseraSettings = {
  [Name in keyof typeof attributes]: PropertyType<(typeof attributes)[Name]>;
};
