import { Field } from '../../dialects/field.js';
import { isRecord } from '../../model/json.js';
import { matchesWildcard } from '../../model/wildcard.js';

/** Settings that become an attribute of the element, word for word. */
export const attributeBySetting = {
  projectid: 'project',
  departmentID: 'department',
  recipientId: 'conversation',
  participants: 'participants',
  hiddenMessage: 'hidden-message',
  lang: 'lang',
  persistence: 'storage',
  nativeRating: 'rating',
  allowReopen: 'allow-reopen',
  soundEnabled: 'sound',
  fileUploadAccept: 'accept',
  showAttachmentFooterButton: 'uploads',
  showAudioRecorderFooterButton: 'voice',
  widgetTitle: 'heading',
  align: 'position',
  themeColor: 'color',
} as const;

/** Settings that become a CSS declaration: what follows the element's selector, and the property. */
export const styleOf = {
  themeForegroundColor: ['', '--tessera-on-accent'],
  fontFamily: ['', '--tessera-font'],
  bubbleReceivedBackground: ['', '--tessera-bubble'],
  launcherWidth: ['::part(launcher)', 'width'],
  launcherHeight: ['::part(launcher)', 'height'],
  baloonShape: ['::part(launcher)', 'border-radius'],
  buttonFontSize: ['::part(button)', 'font-size'],
  buttonBackgroundColor: ['::part(button)', 'background'],
  buttonTextColor: ['::part(button)', 'color'],
  buttonHoverBackgroundColor: ['::part(button):hover', 'background'],
  buttonHoverTextColor: ['::part(button):hover', 'color'],
} as const;

/** Settings with a single supported value, which is how the widget always behaves. */
const onlySupportedValue = {
  allowTranscriptDownload: true,
  showInfoMessage: 'MEMBER_JOINED_GROUP',
  showLogoutOption: false,
  showEmojiFooterButton: false,
} as const;

/** Settings that take more than a table to apply. */
export const speciallyHandled = [
  ...['userFullname', 'userEmail', 'customAttributes', 'jwt', 'autoStart', 'startHidden'],
  ...['open', 'isOpen', 'restartConversation', 'preChatForm', 'preChatFormJson'],
  ...['displayOnDesktop', 'displayOnMobile', 'allowedOnSpecificUrl', 'allowedOnSpecificUrlList'],
  ...['onPageChangeVisibilityDesktop', 'onPageChangeVisibilityMobile'],
  ...['startFromHome', 'singleConversation'],
  ...['welcomeTitle', 'welcomeMsg', 'calloutTitle', 'calloutMsg', 'calloutTimer'],
  ...['marginX', 'marginY', 'mobileMarginX', 'mobileMarginY'],
  ...['fullscreenMode', 'baloonImage', 'logoChat', 'size', 'fontSize'],
  ...['bubbleSentBackground', 'bubbleSentTextColor', 'bubbleReceivedTextColor'],
  ...['hideHeaderConversation', 'hideHeaderConversationOptionsMenu', 'hideHeaderCloseButton'],
  // It hides the menu of the vendor's home screen, and this one has none.
  'hideSettings',
];

/** What a link may set. Not the project or any wording, which would let it pose as the site. */
export const allowedInUrl = [
  ...['open', 'isOpen', 'fullscreenMode', 'lang', 'departmentID', 'participants'],
  ...['hiddenMessage', 'jwt', 'userFullname', 'userEmail'],
];

const known = new Set(
  [...Object.keys({ ...attributeBySetting, ...styleOf }), ...speciallyHandled].map((key) =>
    key.toLowerCase(),
  ),
);
const warned = new Set<string>();

export function warnOnce(message: string): void {
  if (warned.size < warned.add(message).size) console.warn(`Tessera: ${message}`);
}

/** The page's own settings, which win over those of the project's dashboard. */
export class TiledeskSettings {
  own: Record<string, unknown> = {};
  dashboard = new Field({});
  /** The whole project as the server has it, of which `dashboard` is a part. */
  project = new Field({});

  /** Reads `window.tiledeskSettings`, and over it the `tiledesk_` parameters of the page's URL. */
  read(given: unknown): void {
    this.own = {};
    for (const entry of Object.entries(isRecord(given) ? given : {})) this.set(...entry);
    for (const [name, value] of new URLSearchParams(location.search)) {
      const key = /^tiledesk_(.+)/.exec(name)?.[1];
      if (key && allowedInUrl.includes(key)) this.set(key, value);
      else if (key) warnOnce(`the URL parameter ${name} is not supported`);
    }
  }

  set(key: string, value: unknown): void {
    this.own[key] = value;
    const only = new Field(onlySupportedValue).get(key);
    const isSupportedValue = only.present && only.word() === new Field(value).word();
    if (known.has(key.toLowerCase()) || isSupportedValue || value === undefined) return;
    const other = only.present ? ` other than ${only.text()}` : '';
    warnOnce(`the Tiledesk setting ${key}${other} is not supported`);
  }

  /** As the page set it. */
  ofPage(key: string): Field {
    return new Field(this.own).get(key);
  }

  get(key: string): Field {
    const own = this.ofPage(key);
    return own.present ? own : this.dashboard.get(key);
  }

  /** Whether the widget may load at this address. An empty list allows every one. */
  allowsUrl(url: string): boolean {
    const patterns = this.get('allowedOnSpecificUrlList').items(Infinity);
    if (!this.get('allowedOnSpecificUrl').flag() || !patterns.length) return true;
    return patterns.some((pattern) => matchesWildcard(url, pattern.text() ?? ''));
  }

  /** The setting for this device: `key` with `Mobile` or `Desktop` after it. */
  onDevice(key: string): Field {
    return this.get(key + (isMobile() ? 'Mobile' : 'Desktop'));
  }
}

export const isMobile = (): boolean => /Mobi|Android|iPad/i.test(navigator.userAgent);
