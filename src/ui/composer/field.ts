import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { InputRequest } from '../../model/events.js';
import type { Translate } from '../strings/translate.js';

interface FieldOptions {
  readonly t: Translate;
  readonly empty: boolean;
  readonly invalid: boolean;
  readonly onInput: (event: Event) => void;
  readonly onKey: (event: KeyboardEvent) => void;
  readonly onPaste: (event: ClipboardEvent) => void;
}

/** A `<textarea>` can neither hide its text nor offer a calendar, so these get an `<input>`. */
export function inputTypeOf(input: InputRequest | undefined): 'password' | 'date' | undefined {
  if (input?.expects === 'secret') return 'password';
  return input?.expects === 'date' ? 'date' : undefined;
}

/** The field that the bot's request calls for. The composer sets its value. */
export function renderField(input: InputRequest, options: FieldOptions): unknown {
  const { t, empty, invalid, onInput, onKey, onPaste } = options;
  const placeholder = input.placeholder ?? t(input.locked ? 'locked' : 'placeholder');
  const type = inputTypeOf(input);
  if (type) {
    return keyed(
      type,
      html`<input
        part="input"
        class="input"
        type=${type}
        autocomplete="off"
        enterkeyhint="send"
        aria-label=${t('message')}
        aria-describedby="input-error"
        aria-invalid=${invalid}
        placeholder=${placeholder}
        ?disabled=${input.locked}
        @input=${onInput}
      />`,
    );
  }
  // A keypad would keep out the other answers that an optional request allows.
  const expected = input.optional && input.expects !== 'email' ? undefined : input.expects;
  return html`<textarea
    part="input"
    class="input"
    rows="1"
    dir=${empty ? nothing : 'auto'}
    enterkeyhint="send"
    inputmode=${expected === 'number' ? 'decimal' : (expected ?? nothing)}
    aria-label=${t('message')}
    aria-describedby="input-error"
    aria-invalid=${invalid}
    placeholder=${placeholder}
    ?disabled=${input.locked}
    @input=${onInput}
    @keydown=${onKey}
    @paste=${onPaste}
  ></textarea>`;
}
