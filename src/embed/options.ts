import { limits } from '../model/limits.js';
import { safeUrl } from '../model/url.js';
import type { PanelOptions } from '../ui/panel-context.js';
import { isRightToLeft } from './dom.js';
import type { Settings } from './settings.js';

/** The element's language, else the page's around it, else the browser's. Always a valid tag. */
export function localeOf(host: Element): string {
  const around = host.closest('[lang]:not([lang=""])') ?? document.documentElement;
  try {
    const tag = around.getAttribute('lang')?.trim().replace(/_/g, '-');
    return new Intl.Locale(tag || navigator.language).baseName;
  } catch {
    return 'en';
  }
}

async function loadPreChat(settings: Settings, lang: string): Promise<PanelOptions['preChat']> {
  const preChat = settings.get('preChat');
  if (!preChat || preChat === true) return !!preChat;
  return (await import('./pre-chat-form.js')).readPreChatForm(preChat, lang, settings);
}

async function loadMediaPolicy(settings: Settings): Promise<PanelOptions['mayLoad']> {
  const origins = settings.get('mediaOrigins');
  return origins ? (await import('./media-origins.js')).mediaPolicy(origins, settings) : () => true;
}

/**
 * The panel's options. Strings that cannot be fetched leave English, a form that cannot be read
 * asks for a name and an email address, and without its policy no media loads. `report` hears of each.
 */
export async function loadOptions(
  settings: Settings,
  locale: string,
  report: (error: unknown) => void,
): Promise<PanelOptions> {
  settings.check();
  const orElse =
    <Value>(fallback: Value) =>
    (error: unknown): Value => {
      report(error);
      return fallback;
    };
  const [translated, own, preChat, mayLoad, sidebar] = await Promise.all([
    /^en\b/.test(locale)
      ? undefined
      : import('../ui/strings/locales.js')
          .then(({ loadLocale }) => loadLocale(locale))
          .catch(orElse(undefined)),
    settings.raw('strings')
      ? import('./own-strings.js').then(({ ownStrings }) => ownStrings(settings), orElse({}))
      : {},
    loadPreChat(settings, locale).catch(orElse(true)),
    loadMediaPolicy(settings).catch(orElse(() => false)),
    settings.get('mode') === 'sidebar'
      ? import('./sidebar/index.js').catch(orElse(undefined))
      : undefined,
  ]);
  const strings = { ...translated, ...own };
  sidebar?.showSidebar(settings.host, strings, locale);
  return {
    locale,
    strings,
    rtl: isRightToLeft(locale),
    inline: settings.get('mode') === 'inline',
    theme: settings.get('theme'),
    heading: settings.get('heading'),
    subheading: settings.get('subheading'),
    hours: settings.get('hours'),
    timeZone: settings.get('timeZone'),
    awayMessage: settings.get('awayMessage'),
    disclaimer: settings.get('disclaimer'),
    avatar: safeUrl(settings.get('avatar') ?? '', 'media'),
    linkTarget: settings.get('linkTarget') === 'self' ? '_self' : '_blank',
    mapTiles: settings.get('mapTiles'),
    mapCredit: settings.get('mapCredit'),
    renderers: settings.get('renderers') as PanelOptions['renderers'],
    accept: settings.get('accept'),
    fileBytes: settings.get('maxFileSize') ?? limits.fileBytes,
    voice: settings.get('voice') ?? true,
    dictation: settings.get('dictation'),
    readAloud: settings.get('readAloud'),
    mayLoad,
    preChat,
  };
}
