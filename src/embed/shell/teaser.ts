import { make } from './dock.js';
import { hint } from './hint.js';

/** The greeting beside the closed launcher, with a button that puts it away for good. */
export function drawTeaser(
  host: HTMLElement & { show(): void },
  dock: HTMLElement,
  launcher: HTMLElement,
  text: string,
): HTMLElement {
  const teaser = make('div', dock, 'teaser');
  const words = make('button', teaser);
  const dismiss = make('button', teaser);
  teaser.part.add('teaser');
  teaser.dir = 'auto';
  teaser.style.colorScheme =
    /light|dark/i.exec(host.getAttribute('theme') ?? '')?.[0] ?? 'light dark';
  words.append(text);
  words.onclick = () => host.show();
  dismiss.append('\xd7');
  dismiss.ariaLabel = 'Dismiss';
  dismiss.onclick = () => {
    hint(host, 'seen');
    launcher.focus();
    teaser.remove();
  };
  return teaser;
}
