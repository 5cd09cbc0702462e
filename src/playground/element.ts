import { html, LitElement, type TemplateResult } from 'lit';

/** A part of the page. It has no shadow root, so that one style sheet serves them all. */
export class PlaygroundElement extends LitElement {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  /** Tells the elements round this one what the user asked for. */
  protected emit(type: string, detail?: unknown): void {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true }));
  }
}

/** False when the browser refuses, as it does on a page that is not secure. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

export const valueOf = (event: Event): string => (event.target as HTMLInputElement).value;

/** A row of radio buttons drawn as one control. `options` maps each value to its label. */
export function segments<Value extends string>(
  label: string,
  options: Record<Value, string>,
  current: string,
  choose: (value: Value) => void,
): TemplateResult {
  return html`<div class="segments" role="radiogroup" aria-label=${label}>
    ${(Object.keys(options) as Value[]).map(
      (value) =>
        html`<label>
          <input
            type="radio"
            name=${label}
            .checked=${value === current}
            @change=${() => choose(value)}
          />${options[value]}
        </label>`,
    )}
  </div>`;
}
