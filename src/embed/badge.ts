import type { PanelContext } from '../ui/panel-context.js';

/** The unread count on the launcher. */
export class Badge {
  readonly #element = document.createElement('span');

  constructor(private readonly launcher: HTMLElement) {
    this.#element.part.add('badge');
    this.#element.hidden = true;
    launcher.append(this.#element);
  }

  show(count: number, { t, locale }: PanelContext): void {
    this.#element.hidden = !count;
    this.#element.textContent = count > 99 ? '99+' : count.toLocaleString(locale);
    this.launcher.title = count ? t('unread', { count }) : '';
  }

  remove(): void {
    this.#element.remove();
    this.launcher.title = '';
  }
}
