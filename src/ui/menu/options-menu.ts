import { html, nothing, type TemplateResult } from 'lit';
import { icon } from '../icon.js';
import { loadOnPress } from '../load-on-press.js';
import type { PanelContext } from '../panel-context.js';

const download = 'M12 4v11m-5-4 5 5 5-5M5 20h14';
const again = 'M4 4v5h5M4.5 9A8 8 0 1 1 4 13';

/** Starting over deletes the conversation, so the menu asks first. */
export type OptionsMenuState = 'open' | 'confirm';

/** The header's menu. Its question reuses the two buttons, so that focus is never dropped. */
export function renderOptionsMenu(
  context: PanelContext,
  state: OptionsMenuState,
  setState: (state?: OptionsMenuState) => void,
): TemplateResult {
  const { t, store } = context;
  const confirming = state === 'confirm';
  const described = confirming ? 'confirm' : nothing;
  const saveTranscript = async (): Promise<void> => {
    const module = await loadOnPress(import('../transcript/transcript.js'), context);
    module?.downloadTranscript(context);
  };
  const ask = ({ currentTarget }: Event): void => {
    // To Cancel, so that a key held down deletes nothing.
    ((currentTarget as Element).previousElementSibling as HTMLElement).focus();
    setState('confirm');
  };
  const startOver = ({ detail }: MouseEvent): void => {
    // The second click of a double click is no answer to the question.
    if (detail > 1) return;
    setState();
    store.dispatch({ type: 'reset', keepVisitor: true });
  };
  const items = html`${confirming ? html`<p id="confirm">${t('confirmStartOver')}</p>` : nothing}
    <button
      class="menu-item"
      aria-describedby=${described}
      @click=${confirming ? nothing : saveTranscript}
    >
      ${confirming ? t('cancel') : [icon(download), t('transcript')]}
    </button>
    <button
      class="menu-item ${confirming ? 'danger' : ''}"
      aria-describedby=${described}
      data-stays
      @click=${confirming ? startOver : ask}
    >
      ${confirming ? nothing : icon(again)}${t('startOver')}
    </button>`;
  return html`<tessera-menu .items=${items} .close=${() => setState()}></tessera-menu>`;
}
