import { html, nothing, type TemplateResult } from 'lit';
import { icon } from '../icon.js';
import { loadOnPress } from '../load-on-press.js';
import type { PanelContext } from '../panel-context.js';

const download = 'M12 4v11m-5-4 5 5 5-5M5 20h14';
const bin = 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13';
const again = 'M4 4v5h5M4.5 9A8 8 0 1 1 4 13';

/** Starting over deletes the conversation, so the menu asks first. */
export type OptionsMenuState = 'open' | 'confirm';

interface MenuAction {
  readonly path: string;
  readonly label: string;
  readonly run: () => unknown;
}

export const deleteAction = ({ t }: PanelContext, run: () => void): MenuAction => ({
  path: bin,
  label: t('delete'),
  run,
});

/** A harmless action over one that deletes. The question reuses both buttons, so focus is never dropped. */
export function renderDeletingMenu(
  { t }: PanelContext,
  state: OptionsMenuState,
  setState: (state?: OptionsMenuState) => void,
  harmless: MenuAction,
  deleting: MenuAction,
): TemplateResult {
  const confirming = state === 'confirm';
  const described = confirming ? 'confirm' : nothing;
  const ask = ({ currentTarget }: Event): void => {
    // To Cancel, so that a key held down deletes nothing.
    ((currentTarget as Element).previousElementSibling as HTMLElement).focus();
    setState('confirm');
  };
  const confirm = (): void => {
    setState();
    deleting.run();
  };
  const items = html`${confirming ? html`<p id="confirm">${t('confirmStartOver')}</p>` : nothing}
    <button
      class="menu-item"
      aria-describedby=${described}
      @click=${confirming ? nothing : harmless.run}
    >
      ${confirming ? t('cancel') : [icon(harmless.path), harmless.label]}
    </button>
    <button
      class="menu-item ${confirming ? 'danger' : ''}"
      aria-describedby=${described}
      data-stays
      @click=${confirming ? confirm : ask}
    >
      ${confirming ? nothing : icon(deleting.path)}${deleting.label}
    </button>`;
  return html`<tessera-menu .items=${items} .close=${() => setState()}></tessera-menu>`;
}

/** The header's menu. */
export function renderOptionsMenu(
  context: PanelContext,
  state: OptionsMenuState,
  setState: (state?: OptionsMenuState) => void,
): TemplateResult {
  const { t, store, owner } = context;
  const saveTranscript = async (): Promise<void> => {
    const module = await loadOnPress(import('../transcript/transcript.js'), context);
    module?.downloadTranscript(context);
  };
  const startOver = (): void => store.dispatch({ type: 'reset', keepVisitor: true });
  const remove = owner.messenger?.deleteConversation;
  return renderDeletingMenu(
    context,
    state,
    setState,
    { path: download, label: t('transcript'), run: saveTranscript },
    remove ? deleteAction(context, remove) : { path: again, label: t('startOver'), run: startOver },
  );
}
