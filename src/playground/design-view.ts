import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { readTriggers } from '../model/triggers.js';
import { attributesOf, defaultDesign, needsRestart, type Design } from './design.js';
import { copyText, PlaygroundElement, segments } from './element.js';
import type { Screen } from './preview.js';
import { writeTag, type Addresses, type Tag } from './tag.js';
import type { Session } from './widget.js';

/** The preview shows the first trigger at once, whatever its address and delay. */
function previewAttributesOf(design: Design): Record<string, string> {
  const attributes = attributesOf(design);
  const [first] = readTriggers(attributes.triggers, () => undefined);
  return first
    ? { ...attributes, triggers: JSON.stringify([{ message: first.message }]) }
    : attributes;
}

/**
 * The Design tab. Its preview has a stand-in of its own, so no edit reaches a connected bot or
 * the conversation on the Message tab. Fires `design`, `addresses` and `toast`.
 */
export class DesignView extends PlaygroundElement {
  static override properties = {
    design: { attribute: false },
    addresses: { attribute: false },
    payload: { attribute: false },
    guarded: { type: Boolean },
    screen: { state: true },
    isOpen: { state: true },
    session: { state: true },
  };
  design: Design = defaultDesign;
  addresses: Addresses = { endpoint: '', script: '' };
  payload: unknown;
  guarded = false;
  private screen: Screen = matchMedia('(width < 800px)').matches ? 'phone' : 'desktop';
  private isOpen = true;
  private session?: Session;

  /** A teaser shows only beside a launcher that was never opened, so closing takes a new widget. */
  private restart(open: boolean): void {
    this.isOpen = open;
    this.session = { bot: { payload: this.payload }, open };
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const before = changed.get('design') ?? this.design;
    const { teaser, triggers } = this.design;
    if (before.teaser !== teaser || before.triggers !== triggers) this.restart(false);
    else if (before['pre-chat'] !== this.design['pre-chat']) this.restart(true);
    else if (changed.has('payload') || !this.session || needsRestart(before, this.design)) {
      this.restart(this.isOpen);
    }
  }

  protected override render(): TemplateResult {
    return html`<section class="work" aria-label="Designer">
        <playground-designer
          .design=${this.design}
          .addresses=${this.addresses}
        ></playground-designer>
      </section>
      ${this.renderTag(writeTag(this.design, this.addresses))} ${this.renderPreview()}`;
  }

  private renderTag({ html: tag, warnings }: Tag): TemplateResult {
    const copy = async (): Promise<void> => {
      const outcome = (await copyText(tag)) ? 'Tag copied.' : 'Select the tag and copy it.';
      this.emit('toast', `${outcome} ${warnings[0] ?? ''}`);
    };
    return html`<section class="foot" aria-label="Tag">
      <div class="bar">
        <h2>Paste this into your page</h2>
        <button class="button" @click=${copy}>Copy</button>
      </div>
      <div class="output" tabindex="0">
        <ul class="warnings" aria-label="Still to do" ?hidden=${!warnings.length}>
          ${warnings.map((warning) => html`<li>${warning}</li>`)}
        </ul>
        <pre class="tag">${tag}</pre>
      </div>
    </section>`;
  }

  private renderPreview(): TemplateResult {
    const states = { open: 'Open', closed: 'Closed' };
    const screens = { desktop: 'Desktop', phone: 'Phone' };
    const state = this.isOpen ? 'open' : 'closed';
    const resize = (screen: Screen): void => {
      this.screen = screen;
      this.restart(this.isOpen);
    };
    return html`<section class="preview" aria-label="Preview">
      <div class="bar">
        <h2>Preview</h2>
        ${this.design.mode === 'inline' ? nothing : segments('State', states, state, (state) => this.restart(state === 'open'))}
        ${segments('Screen', screens, this.screen, resize)}
      </div>
      <playground-preview
        label="Preview of the design"
        .screen=${this.screen}
        .guarded=${this.guarded}
        .session=${this.session}
        .settings=${previewAttributesOf(this.design)}
        @panel=${({ detail }: CustomEvent<boolean>) => (this.isOpen = detail)}
      ></playground-preview>
    </section>`;
  }
}
