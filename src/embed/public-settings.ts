import type { TesseraAdapter, TesseraRenderer } from './public-types.js';

type Switch = 'on' | 'off' | boolean | null;
type OrLater<Value> = Value | Promise<Value>;

/**
 * The element's properties. Each is also an attribute, in kebab case, and a `data-` attribute of
 * the script tag, but for the last three. One that is not set reads as `null`.
 */
export interface TesseraSettings {
  /** The bot's URL. Without it or an adapter, the page plays the bot through events and `receive()`. */
  endpoint: string | null;
  /** The backend's protocol: `http`, `ws`, `tiledesk`, `lime`, `openai`, `ai-sdk`, `ag-ui`, `n8n` or `rasa`. Without it, the endpoint's scheme picks `http` or `ws`. The property also takes an adapter of your own. */
  adapter: string | TesseraAdapter | null;
  /** `bubble` (the default) floats behind a launcher; `inline` fills its container. */
  mode: 'bubble' | 'inline' | null;
  /** Whether the bubble's panel is open. */
  open: boolean;
  /** The panel's title and the launcher's name. */
  heading: string | null;
  /** A second line under the title. */
  subheading: string | null;
  /** The bot's first message, in Markdown. It also shows beside the launcher until the chat is first opened. */
  greeting: string | null;
  /** Other words to show beside the launcher, or `off`. */
  teaser: string | null;
  /** The URL of the bot's picture. */
  avatar: string | null;
  /** The interface's language. By default the page's, then the browser's. */
  lang: string;
  /** `auto` (the default) follows the visitor's system; or `light` or `dark`. */
  theme: 'auto' | 'light' | 'dark' | null;
  /** The accent, as any CSS colour. Text on it and links are adjusted for contrast. */
  color: string | null;
  /** The launcher's corner: `left` or `right`. By default the side where the page's lines end. */
  position: 'left' | 'right' | null;
  /** The distance from the side, in pixels or any CSS length. By default 20. */
  offsetX: string | number | null;
  /** The distance from the bottom, in pixels or any CSS length. By default 20. */
  offsetY: string | number | null;
  /** A CSS selector for your own buttons that open and close the chat. It hides the built-in launcher. */
  launcher: string | null;
  /** Where the conversation is kept: `local` (the default) across visits, `session` for one tab, or `none`. */
  storage: 'local' | 'session' | 'none' | null;
  /** Days after its last message that a stored conversation is forgotten. By default 30. */
  historyDays: string | number | null;
  /** The most messages that are kept across pages. By default 1,000. */
  historyLimit: string | number | null;
  /** `off` sends no hidden `start` message when a conversation opens. */
  start: Switch;
  /** `on` reads every `* ` line of Tiledesk text as a button; `off` reads no tag at all. */
  microlanguage: Switch;
  /** `self` opens links in text in the same tab. By default they open in a new one. */
  linkTarget: 'blank' | 'self' | null;
  /** Chimes when a message arrives that the visitor cannot see. */
  sound: Switch;
  /** Interface strings to override, by key. JSON in the attribute. */
  strings: string | Record<string, string> | null;
  /** Asks for a name and an email address first; or for the fields given, as JSON in the attribute. */
  preChat: string | boolean | object | null;
  /** `off` leaves the page's address, title and language out of messages. */
  pageContext: Switch;
  /** Headers for each request. JSON in the attribute; the property also takes a function. */
  headers: string | Record<string, string> | (() => OrLater<Record<string, string>>) | null;
  /** `include` sends cookies to a backend on another origin. */
  credentials: 'include' | null;
  /** Where attachments are posted, unless the backend has a way of its own. */
  uploadUrl: string | null;
  /** The types of file allowed, written as for a file input. */
  accept: string | null;
  /** The largest file allowed, such as `5MB`. By default 10 MB. */
  maxFileSize: string | number | null;
  /** `off` hides the voice note button. */
  voice: Switch;
  /** The only origins, besides the page's, that images, media and frames may load from, and that a bot may redirect to. */
  mediaOrigins: string | string[] | null;
  /** A tile URL with `{z}`, `{x}` and `{y}`, to draw maps on location cards. */
  mapTiles: string | null;
  /** The credit that the tile provider asks for. */
  mapCredit: string | null;
  /** The project id, for the `tiledesk` adapter. */
  project: string | null;
  /** The model to ask for, for the `openai` and `ai-sdk` adapters. */
  model: string | null;
  /** The bot's identity, for the `lime` adapter. */
  bot: string | null;
  /** `guest` (the default), `plain` or `external`, for the `lime` adapter. */
  auth: 'guest' | 'plain' | 'external' | null;
  /** The visitor's account for `lime`; the session id for `ai-sdk`, `ag-ui`, `n8n` and `rasa`. */
  identity: string | null;
  /** The issuer of an external token, for the `lime` adapter. */
  issuer: string | null;
  /** The domain of visitors' accounts, for the `lime` adapter. */
  domain: string | null;
  /** The visitor's own token for your backend, or a function that is asked before each request. Never an API key. */
  token: string | (() => OrLater<string | null | undefined>) | null;
  /** Draws payloads whose `type` is one of these keys. */
  renderers: Record<string, TesseraRenderer> | null;
  /** Gives the payload behind a LIME resource key. */
  resource: ((key: string, variables?: Record<string, unknown>) => unknown) | null;
}
