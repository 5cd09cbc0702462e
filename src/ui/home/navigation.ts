import type { ReactiveController } from 'lit';
import type { PanelElement } from '../panel/panel.js';
import type { ViewerElement } from '../viewer/viewer.js';
import { BackGesture } from './back-gesture.js';
import type { RowsElement } from './rows.js';

export const screenNames = ['home', 'list', 'conversation'] as const;
export type Screen = (typeof screenNames)[number];

/** Where the visitor was on a screen, for when they come back to it. */
interface Position {
  readonly scrollTop: number;
  readonly rows?: number;
  /** Finds the control that they pressed. */
  readonly focused?: string;
}

const SLIDE = { duration: 180, easing: 'cubic-bezier(0.2, 0, 0, 1)' };
const SLIDE_PX = 24;

function selectorOf(control: HTMLElement | null): string | undefined {
  const id = control?.dataset.id;
  if (id) return `.conversation[data-id="${CSS.escape(id)}"]`;
  return ['.see-all', '.new-conversation'].find((selector) => control?.matches(selector));
}

/** The screens that the visitor has gone through, and the slide, scroll and focus between them. */
export class Navigation implements ReactiveController {
  /** The last is on show. */
  screens: readonly Screen[] = ['conversation'];
  readonly #panel: PanelElement;
  readonly #onChange: () => void;
  readonly #positions = new Map<Screen, Position>();
  readonly #gesture = new BackGesture(() => this.#onGesture());

  constructor(panel: PanelElement, onChange: () => void) {
    this.#panel = panel;
    this.#onChange = onChange;
    panel.addController(this);
    // The panel focuses its body where it finds no field.
    panel.addEventListener('focusin', ({ target }) => {
      if ((target as Element).matches('.panel-body')) this.#find('.screen h2')?.focus();
    });
  }

  get screen(): Screen {
    return this.screens.at(-1) ?? 'conversation';
  }

  /** Goes forward to a screen, or stays on it. */
  show(screen: Screen): void {
    if (screen === this.screen) return this.#onChange();
    this.#positions.set(this.screen, {
      scrollTop: this.#find('.screen-scroller')?.scrollTop ?? 0,
      rows: this.#find<RowsElement>('.rows-box')?.drawn,
      focused: selectorOf(this.#find(':focus')),
    });
    this.#move([...this.screens, screen]);
  }

  back(): void {
    if (this.screens.length > 1) this.#move(this.screens.slice(0, -1));
  }

  hostUpdated(): void {
    // After the panel has opened its dialog, whose own watcher must be the older.
    queueMicrotask(() => this.#watchGesture());
  }

  hostDisconnected(): void {
    this.#gesture.setSteps(0);
  }

  #find<Found extends HTMLElement>(selector: string): Found | null {
    return this.#panel.querySelector<Found>(selector);
  }

  #move(screens: readonly Screen[]): void {
    const panel = this.#panel;
    const isBack = screens.length < this.screens.length;
    const hadFocus = panel.matches(':focus-within');
    this.screens = screens;
    panel.announcer.clear();
    this.#onChange();
    if (!panel.isConnected) return;
    panel.updateNow();
    const position = isBack ? this.#positions.get(this.screen) : undefined;
    const rows = this.#find<RowsElement>('.rows-box');
    if (rows && position?.rows) rows.drawn = position.rows;
    rows?.updateNow();
    this.#find('.screen-scroller')?.scrollTo(0, position?.scrollTop ?? 0);
    const control = position?.focused ? this.#find(position.focused) : null;
    if (hadFocus) (control ?? panel).focus({ preventScroll: true });
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) return;
    const from = isBack === panel.options.rtl ? SLIDE_PX : -SLIDE_PX;
    this.#find('.panel-body')?.animate({ opacity: [0, 1], translate: [`${from}px`, '0'] }, SLIDE);
  }

  #watchGesture(): void {
    const dialog = this.#find('dialog.panel[open]');
    const isModal = !!dialog?.matches(':modal');
    // With a keyboard the request comes from Escape, which belongs to the page while focus is there.
    const applies = dialog?.isConnected && (isModal || matchMedia('(pointer:coarse)').matches);
    // A modal dialog takes the last step by itself.
    this.#gesture.setSteps(applies ? this.screens.length - Number(isModal) : 0);
  }

  #onGesture(): void {
    const viewer = this.#find<ViewerElement>('.viewer-box');
    if (viewer) viewer.close();
    else if (this.screens.length > 1) this.back();
    else this.#panel.owner.close();
  }
}
