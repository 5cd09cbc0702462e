import { readStarters } from '../../model/starters.js';
import { safeUrl } from '../../model/url.js';
import type { HomeOptions } from '../../ui/home/screen.js';
import { greetingText } from '../greeting-text.js';
import type { Settings } from '../settings.js';

export function readHomeOptions(settings: Settings): HomeOptions {
  const logo = settings.get('logo');
  return {
    home: !!settings.get('home'),
    many: settings.get('conversations') === 'many',
    starters: readStarters(settings.get('starters'), settings.complain),
    logo: logo && (safeUrl(logo, 'media') ?? settings.refuse('logo', 'the URL of a picture')),
    greeting: greetingText(settings.get('greeting') ?? '').trim() || undefined,
    hasWelcome: !!settings.get('strings').welcome,
  };
}
