import { html, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { defaultDesign, faultOfOptionalAddress, type Design } from './design.js';
import { Panel, segments, valueOf } from './panel.js';

/** The widget's translations, listed by the build. */
declare const LANGUAGES: readonly string[];

const swatches = {
  Default: '',
  Fern: '#1f7a4d',
  Teal: '#0e7490',
  Violet: '#7c3aed',
  Rose: '#e11d48',
  Amber: '#f59e0b',
  Ink: '#18181b',
};

const languageName = (tag: string): string =>
  new Intl.DisplayNames('en', { type: 'language' }).of(tag) ?? tag;

/** The form of looks and words. Fires `design` with the whole new design, and `endpoint`. */
export class Designer extends Panel {
  static override properties = { design: { attribute: false }, endpoint: {} };
  endpoint = '';
  design: Design = defaultDesign;

  protected override render(): TemplateResult {
    const { theme, position } = this.design;
    const themes = { auto: 'Auto', light: 'Light', dark: 'Dark' };
    const sides = { left: 'Left', right: 'Right' };
    return html`<fieldset>
        <legend>Look</legend>
        ${this.renderColour()}
        <div class="field">
          Theme ${segments('Theme', themes, theme, (value) => this.set('theme', value))}
        </div>
        ${this.renderLanguage()}
      </fieldset>
      <fieldset class="thirds">
        <legend>Position</legend>
        <div class="field">
          Side ${segments('Side', sides, position, (value) => this.set('position', value))}
        </div>
        ${this.renderInput('offset-x', 'From the side', '20', 'number')}
        ${this.renderInput('offset-y', 'From the bottom', '20', 'number')}
      </fieldset>
      <fieldset>
        <legend>Words</legend>
        ${this.renderInput('heading', 'Heading', 'Chat')}
        ${this.renderInput('subheading', 'Subheading', 'Under the heading')}
        ${this.renderInput('teaser', 'Teaser', 'Beside the closed launcher')}
        ${this.renderInput('placeholder', 'Placeholder', 'In the text field')}
        <label class="field wide">
          Greeting
          <textarea
            rows="2"
            placeholder="The first message. Markdown works."
            .value=${live(this.design.greeting)}
            @input=${this.onInput('greeting')}
          ></textarea>
        </label>
      </fieldset>
      <fieldset>
        <legend>Bot</legend>
        ${this.renderInput('avatar', 'Avatar URL', 'media/logo.svg')}
        <label class="field">
          Address
          <input
            inputmode="url"
            placeholder="https://bot.example/chat"
            aria-invalid=${!!faultOfOptionalAddress(this.endpoint)}
            .value=${live(this.endpoint)}
            @input=${(event: Event) => this.ask('endpoint', valueOf(event))}
          />
        </label>
      </fieldset>`;
  }

  private renderColour(): TemplateResult {
    const { color } = this.design;
    return html`<div class="field wide" role="group" aria-label="Colour">
      Colour
      <div class="swatches">
        ${Object.entries(swatches).map(
          ([name, value]) =>
            html`<button
              style="background: ${value || 'var(--accent)'}"
              title=${name}
              aria-label=${name}
              aria-pressed=${value === color}
              @click=${() => this.set('color', value)}
            ></button>`,
        )}
        <input
          type="color"
          aria-label="Pick a colour"
          .value=${/^#[\da-f]{6}$/i.test(color) ? color : '#808080'}
          @input=${this.onInput('color')}
        />
        <input
          aria-label="CSS colour"
          placeholder="Any CSS colour"
          aria-invalid=${color !== '' && !CSS.supports('color', color)}
          .value=${live(color)}
          @input=${this.onInput('color')}
        />
      </div>
    </div>`;
  }

  private renderLanguage(): TemplateResult {
    const options = LANGUAGES.map((tag) => [languageName(tag), tag]).sort();
    return html`<label class="field">
      Language
      <select @input=${this.onInput('lang')}>
        ${[['The page’s', ''], ...options].map(
          ([name, tag]) =>
            html`<option value=${tag} .selected=${tag === this.design.lang}>${name}</option>`,
        )}
      </select>
    </label>`;
  }

  private renderInput(key: keyof Design, label: string, hint: string, type = 'text'): unknown {
    return html`<label class="field">
      ${label}
      <input
        type=${type}
        dir="auto"
        placeholder=${hint}
        .value=${live(this.design[key])}
        @input=${this.onInput(key)}
      />
    </label>`;
  }

  private onInput(key: keyof Design): (event: Event) => void {
    return (event) => this.set(key, valueOf(event));
  }

  private set(key: keyof Design, value: string): void {
    this.ask('design', { ...this.design, [key]: value });
  }
}
