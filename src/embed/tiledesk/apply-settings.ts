import { safeUrl } from '../../model/url.js';
import type { TesseraChat } from '../element.js';
import { applyInnerStyles } from './inner-styles.js';
import { officeHoursOf } from './office-hours.js';
import { attributeBySetting, isMobile, styleOf, type TiledeskSettings } from './settings.js';

/** Marks the element that `launch.js` made, apart from any other on the page. */
export const ID = 'tiledesk-container';

const sheet = new CSSStyleSheet();

/** The owner's own form, else `null` for the adapter to show the dashboard's when it has one. */
function preChatOf(settings: TiledeskSettings): string | null {
  const { value: form } = settings.ofPage('preChatFormJson').parsed();
  if (!settings.get('preChatForm').flag())
    return settings.ofPage('preChatForm').present ? 'off' : null;
  if (form) return JSON.stringify(form);
  return settings.dashboard.get('preChatForm').flag() ? null : 'on';
}

/** As in Tiledesk, a home screen comes with a list. Unlike there, both have to be asked for. */
function screensOf(settings: TiledeskSettings): { home: boolean; many: boolean } {
  const fromHome = settings.get('startFromHome').flag();
  const many = !(settings.get('singleConversation').flag() ?? !fromHome);
  return { many, home: many && fromHome !== false };
}

function attributesOf(settings: TiledeskSettings): Record<string, string | null | undefined> {
  const text = (key: string): string | undefined => {
    const field = settings.get(key);
    return Array.isArray(field.value) ? field.value.join() : field.text();
  };
  const margin = (axis: string): string | undefined =>
    text(`${isMobile() ? 'mobileMargin' : 'margin'}${axis}`);
  const welcome = [settings.ofPage('welcomeTitle').text(), settings.ofPage('welcomeMsg').text()];
  const logo = text('logoChat');
  const { home, many } = screensOf(settings);
  const title = home && text('welcomeTitle');
  return {
    ...Object.fromEntries(
      Object.entries(attributeBySetting).map(([key, name]) => [name, text(key)]),
    ),
    accept: text('fileUploadAccept')?.replace(/^\*\/\*$/, ''),
    sound: text('soundEnabled') ?? 'on',
    'offset-x': margin('X'),
    'offset-y': margin('Y'),
    home: home ? 'on' : undefined,
    conversations: many ? 'many' : undefined,
    strings: title ? JSON.stringify({ welcome: title }) : undefined,
    greeting: home ? text('welcomeMsg') : welcome.filter(Boolean).join('\n'),
    // The dashboard writes a word here, such as "nologo", when there is no picture.
    avatar: logo?.includes('/') ? logo : undefined,
    'pre-chat': preChatOf(settings),
    ...officeHoursOf(settings.project),
  };
}

function applyStyles(settings: TiledeskSettings): void {
  // One declaration at a time through the CSSOM, so that a value can never become a rule.
  const declare = (suffix: string, property: string, value?: string): void => {
    if (!value) return;
    const rule = sheet.cssRules[sheet.insertRule(`#${ID}${suffix}{}`, sheet.cssRules.length)];
    (rule as CSSStyleRule).style.setProperty(property, value.replace(/^[\d.]+$/, '$&px'));
  };
  sheet.replaceSync('');
  for (const [key, [suffix, property]] of Object.entries(styleOf)) {
    declare(suffix, property, settings.get(key).text());
  }
  const picture = safeUrl(settings.get('baloonImage').text() ?? '', 'media');
  if (picture) {
    declare('::part(launcher)', 'background-image', `url("${CSS.escape(picture)}")`);
    declare('::part(launcher)', 'background-size', 'cover');
    declare('::part(launcher)', 'color', 'transparent');
  }
  if (settings.get('fullscreenMode').flag()) {
    const fullScreen = {
      position: 'fixed',
      inset: '0',
      width: '100%',
      height: '100%',
      'border-radius': '0',
      'z-index': 'calc(1)',
    };
    for (const entry of Object.entries(fullScreen)) declare('::part(panel)', ...entry);
  }
  if (!document.adoptedStyleSheets.includes(sheet)) document.adoptedStyleSheets.push(sheet);
}

/** Returns a function that applies the settings. It sets only the attributes that they changed. */
export function settingsApplier(element: TesseraChat, settings: TiledeskSettings): () => void {
  let last: ReturnType<typeof attributesOf> = {};
  return () => {
    const next = attributesOf(settings);
    for (const [name, value] of Object.entries(next)) {
      if (value === last[name]) continue;
      if (value) element.setAttribute(name, value);
      else element.removeAttribute(name);
    }
    last = next;
    applyStyles(settings);
    applyInnerStyles(element.shadowRoot as ShadowRoot, settings);
  };
}
