import { accentOf, luminance, type Rgb } from './shell/accent.js';
import type { Shell } from './shell/shell.js';

/** The luminance at which text reaches 4.5:1 on a bubble of each theme, with a margin. */
const READABLE = { light: 0.14, dark: 0.34 };

function mixUntil(rgb: Rgb, towards: number, readable: (luminance: number) => boolean): string {
  let mixed = rgb;
  for (let step = 0; step < 60 && !readable(luminance(mixed)); step++) {
    mixed = mixed.map((channel) => channel + (towards - channel) * 0.05);
  }
  return `rgb(${mixed
    .slice(0, 3)
    .map((channel) => Math.round(channel * 255))
    .join()})`;
}

/** Derives link colours from the accent, so that even a yellow brand stays readable. */
export function paintLinks({ style }: HTMLElement, accent: Rgb): void {
  style.setProperty(
    '--_link-light',
    mixUntil(accent, 0, (value) => value <= READABLE.light),
  );
  style.setProperty(
    '--_link-dark',
    mixUntil(accent, 1, (value) => value >= READABLE.dark),
  );
}

/** What the launcher gains once the runtime is there: a badge, and a name in the visitor's language. */
export function dressLauncher({ launcher, dock }: Shell): {
  update(name: string, dismiss: string): void;
  count(unread: string, label: string): void;
  undo(): void;
} {
  const badge = launcher.appendChild(document.createElement('span'));
  badge.className = 'badge';
  badge.part.add('badge');
  badge.hidden = true;
  return {
    update(name, dismiss) {
      launcher.ariaLabel = name;
      dock.querySelector('.teaser [aria-label]')?.setAttribute('aria-label', dismiss);
      paintLinks(dock, accentOf(dock));
    },
    count(unread, label) {
      badge.textContent = unread;
      badge.hidden = !unread;
      launcher.title = label;
    },
    undo: () => badge.remove(),
  };
}
