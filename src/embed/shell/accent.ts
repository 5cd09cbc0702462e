/** sRGB channels from 0 to 1. */
export type Rgb = readonly number[];

export function luminance(rgb: Rgb): number {
  return [0.2126, 0.7152, 0.0722].reduce((sum, weight, at) => {
    const channel = rgb[at] ?? 0;
    return (
      sum + weight * (channel > 0.04045 ? ((channel + 0.055) / 1.055) ** 2.4 : channel / 12.92)
    );
  }, 0);
}

/** The dock's colour is the accent mixed in sRGB, so any CSS notation comes back as channels. */
export function accentOf(dock: Element): Rgb {
  return (getComputedStyle(dock).color.match(/-?\d[\d.e-]*/g) ?? []).map(Number);
}

/** Sets the accent from the `color` attribute, and black or white on it, whichever reads better. */
export function paintAccent(dock: HTMLElement, color: string): void {
  const valid = [color, `#${color}`].find((value) => CSS.supports('color', value));
  dock.style.setProperty('--_color', valid ?? '');
  dock.style.setProperty('--_ink', luminance(accentOf(dock)) > 0.179 ? '#000' : '#fff');
}
