import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Row } from '../../conversation/list/rows.js';
import { MOST_CHARS } from '../../conversation/list/summary.js';
import { avatar } from '../avatar.js';
import { LightElement } from '../element.js';
import { icon, iconButton } from '../icon.js';
import { cross, more, tick } from '../icons.js';
import '../menu/index.js';
import { deleteAction, renderDeletingMenu, type OptionsMenuState } from '../menu/options-menu.js';
import type { PanelContext } from '../panel-context.js';
import { rowTime } from './row-time.js';
import { unreadBadge, type HomeActions } from './screen.js';

const pencil = 'M4 20l1-4L16 5l3 3L8 19zM14 7l3 3';

/** Rows drawn at first, and added each time that the end comes near. */
const PAGE = 40;

/** Rows of conversations. Where they are `editable`, each can be renamed and deleted. */
export class RowsElement extends LightElement {
  static override properties = {
    rows: { attribute: false },
    editable: { attribute: false },
    context: { attribute: false },
    actions: { attribute: false },
    drawn: { attribute: false },
    editing: { state: true },
  };

  declare rows: readonly Row[];
  declare editable: boolean;
  declare context: PanelContext;
  declare actions: HomeActions;
  /** How many rows are on the page. */
  declare drawn: number;
  declare private editing?: { readonly id: string; readonly step: OptionsMenuState | 'rename' };

  readonly #nearEnd = new IntersectionObserver((entries) => {
    if (entries.some(({ isIntersecting }) => isIntersecting)) this.drawn += PAGE;
  });

  constructor() {
    super();
    this.drawn = PAGE;
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#nearEnd.disconnect();
  }

  protected override render(): TemplateResult {
    return html`<ul class="conversations">
      ${repeat(
        this.rows.slice(0, this.drawn),
        ({ id }) => id,
        (row, at) => this.#renderRow(row, at),
      )}
    </ul>`;
  }

  protected override updated(changed: PropertyValues): void {
    this.#nearEnd.disconnect();
    const items = this.querySelector('.conversations')?.children;
    // Also the last one, for a jump to the end.
    for (const at of this.rows.length > this.drawn ? [PAGE / 2, 1] : []) {
      const item = items?.[this.drawn - at];
      if (item) this.#nearEnd.observe(item);
    }
    if (changed.has('editing')) this.#showEditing();
  }

  /** The last row's menu opens below the list's edge, and grows when it asks its question. */
  #showEditing(): void {
    const menu = this.querySelector<LightElement>('tessera-menu');
    menu?.updateNow();
    menu?.firstElementChild?.scrollIntoView({ block: 'nearest' });
    const field = this.querySelector('input');
    field?.focus();
    field?.select();
  }

  #titleOf({ title, sender }: Row): string {
    return title || sender || (this.context.options.heading ?? this.context.t('log'));
  }

  #renderRow(row: Row, at: number): TemplateResult {
    const step = this.editing?.id === row.id ? this.editing.step : undefined;
    return html`<li
      class="conversation-item ${step ? 'editing' : ''}"
      aria-posinset=${at + 1}
      aria-setsize=${this.rows.length}
    >
      ${this.#renderButton(row, step === 'rename')}
      ${this.editable ? this.#renderOptions(row, step) : nothing}
      ${step === 'rename' ? this.#renderRename(row) : nothing}
    </li>`;
  }

  #renderButton(row: Row, hidden: boolean): TemplateResult {
    const { context } = this;
    const { t, options, locale } = context;
    const picture = row.avatar && context.mayLoad(row.avatar) ? row.avatar : undefined;
    const words = row.preview === '' ? t('message') : row.preview;
    const author = row.byVisitor ? t('you') : row.title && row.sender;
    return html`<button
      part="conversation"
      class="conversation ${row.unread ? 'has-unread' : ''}"
      data-id=${row.id}
      data-unread=${row.unread}
      ?data-ended=${row.ended}
      ?hidden=${hidden}
      @click=${() => this.actions.open(row.id)}
    >
      ${avatar(picture ?? options.avatar, row.sender)}
      <bdi class="conversation-title">${this.#titleOf(row)}</bdi>
      <time>${row.time ? rowTime(row.time, locale) : nothing}</time>
      <bdi class="conversation-preview"
        >${author ? `${author}: ` : nothing}<span class="conversation-words">${words}</span></bdi
      >
      <span class="conversation-marks">
        ${row.failed ? html`<span class="failed-mark">${t('failed')}</span>` : nothing}
        ${row.ended ? html`<span class="ended-mark">${t('ended')}</span>` : nothing}
        ${unreadBadge(row.unread, context)}
        ${row.unread ? html`<span class="visually-hidden">${t('unread', { count: row.unread })}</span>` : nothing}
      </span>
    </button>`;
  }

  #renderOptions(row: Row, step?: OptionsMenuState | 'rename'): TemplateResult {
    const { id } = row;
    const { t } = this.context;
    const menu = step === 'rename' ? undefined : step;
    const setState = (state?: OptionsMenuState): void => {
      // The menu closes after the press that has begun the renaming.
      if (state ?? this.editing?.step !== 'rename') this.editing = state && { id, step: state };
    };
    const rename = {
      path: pencil,
      label: t('rename'),
      run: () => (this.editing = { id, step: 'rename' }),
    };
    return html`<button
        class="icon-button options"
        aria-label="${t('options')}: ${this.#titleOf(row)}"
        aria-expanded=${!!menu}
        ?hidden=${step === 'rename'}
        @click=${() => (this.editing = menu ? undefined : { id, step: 'open' })}
      >
        ${icon(more)}
      </button>
      ${
        menu &&
        renderDeletingMenu(
          this.context,
          menu,
          setState,
          rename,
          deleteAction(this.context, () => this.#delete(row)),
        )
      }`;
  }

  #renderRename(row: Row): TemplateResult {
    const { t } = this.context;
    const finish = (): void => {
      const opener = this.querySelector<HTMLElement>('.editing .options');
      this.editing = undefined;
      this.updateNow();
      opener?.focus();
    };
    const save = (event: SubmitEvent): void => {
      event.preventDefault();
      this.actions.rename(row.id, this.querySelector('input')?.value ?? '');
      finish();
    };
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape' || event.isComposing) return;
      event.preventDefault();
      finish();
    };
    return html`<form class="rename" @submit=${save} @keydown=${onKey}>
      <input
        dir="auto"
        autocomplete="off"
        enterkeyhint="done"
        aria-label=${t('name')}
        maxlength=${MOST_CHARS}
        value=${this.#titleOf(row)}
      />
      <button class="icon-button" aria-label=${t('save')} title=${t('save')}>${icon(tick)}</button>
      ${iconButton(cross, t('cancel'), finish)}
    </form>`;
  }

  /** Focus goes to the row that takes its place. */
  #delete({ id }: Row): void {
    const item = this.querySelector('.editing');
    const neighbour = item?.nextElementSibling ?? item?.previousElementSibling;
    this.actions.delete(id);
    queueMicrotask(() => neighbour?.querySelector('button')?.focus());
  }
}
