import { limits } from '../model/limits.js';
import { isFromOrigins, safeUrl } from '../model/url.js';
import type { PanelOptions } from '../ui/panel-context.js';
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

/** The options that need no download. */
export function readOptions(settings: Settings, locale: string): PanelOptions {
  const origins = settings.list('media-origins');
  const color = settings.text('color');
  if (color && ![color, `#${color}`].some((value) => CSS.supports('color', value))) {
    settings.refuse('color', 'a CSS colour');
  }
  const mayLoad = (url: string): boolean => {
    if (!origins || isFromOrigins(url, origins, location.href)) return true;
    settings.complain(
      `${new URL(url, location.href).origin} is not in media-origins, so nothing loads from it`,
    );
    return false;
  };
  return {
    locale,
    strings: {},
    rtl: /^(ar|he|fa|ur|ps|yi|ckb)\b/.test(locale),
    inline: settings.oneOf('mode', 'bubble', 'inline') === 'inline',
    theme: settings.oneOf('theme', 'auto', 'light', 'dark'),
    heading: settings.text('heading'),
    subheading: settings.text('subheading'),
    avatar: safeUrl(settings.text('avatar') ?? '', 'media'),
    linkTarget: /^_?(self|parent|top|page)$/i.test(settings.text('link-target') ?? '')
      ? '_self'
      : '_blank',
    mapTiles: settings.text('map-tiles'),
    mapCredit: settings.text('map-credit'),
    renderers: settings.record('renderers') as PanelOptions['renderers'],
    accept: settings.text('accept'),
    fileBytes: limits.fileBytes,
    voice: settings.flag('voice') ?? true,
    mayLoad,
  };
}

/** Adds translations and the rarer options, which are fetched only for those who use them. */
export async function completeOptions(
  options: PanelOptions,
  settings: Settings,
): Promise<PanelOptions> {
  const rare = ['strings', 'pre-chat', 'max-file-size'].some(
    (name) => settings.raw(name) !== undefined,
  );
  if (!rare && /^en\b/.test(options.locale)) return options;
  return (await import('./rare-options.js')).addRareOptions(options, settings);
}
