import type { PanelOptions } from '../ui/panel-context.js';
import type { Settings } from './settings.js';

/** Whether `url` is on the page's origin or a listed one. `*.cdn.example` lists every subdomain. */
function isFromOrigins(url: string, origins: readonly string[], page: string): boolean {
  const { origin, host, protocol } = new URL(url, page);
  if (/^(data|blob):/.test(protocol) || origin === new URL(page).origin) return true;
  return origins.some((entry) => {
    const [, scheme, name = ''] = /^(\w+:(?=\/\/))?\/*([^/]*)/.exec(entry.toLowerCase()) ?? [];
    const matches = name.startsWith('*.') ? host.endsWith(name.slice(1)) : host === name;
    return matches && (!scheme || scheme === protocol);
  });
}

/** Lets pictures, media and frames load only from the listed origins, and names each refusal. */
export function mediaPolicy(
  origins: readonly string[],
  settings: Settings,
): PanelOptions['mayLoad'] {
  return (url) => {
    if (isFromOrigins(url, origins, location.href)) return true;
    const { origin } = new URL(url, location.href);
    settings.complain(`${origin} is not in media-origins, so nothing loads from it`);
    return false;
  };
}
