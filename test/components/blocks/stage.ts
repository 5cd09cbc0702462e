import { fixture, fixtureCleanup } from '@open-wc/testing';
import { html, render, type LitElement } from 'lit';
import { afterEach, vi } from 'vitest';
import type { Block } from '../../../src/model/blocks.js';
import type { Message } from '../../../src/model/message.js';
import type { FormValues } from '../../../src/model/outgoing.js';
import { renderers } from '../../../src/ui/blocks/table.js';
import { LazyModules } from '../../../src/ui/lazy-modules.js';
import { en } from '../../../src/ui/strings/en.js';
import { translator } from '../../../src/ui/strings/translate.js';
import type { MessageContext } from '../../../src/ui/render-context.js';

afterEach(fixtureCleanup);

type Settings = Partial<Omit<MessageContext, 'message'>> & { message?: Partial<Message> };

const base =
  '*{box-sizing:border-box}.icon{width:20px;height:20px}.visually-hidden{position:absolute}';

/** Draws one block in a shadow root, in a column like a message's, with a context that records. */
export async function stage(block: Block, settings: Settings = {}, dir = 'ltr') {
  const host = await fixture<HTMLElement>(`<div dir="${dir}" style="width:330px"></div>`);
  const root = host.attachShadow({ mode: 'open' });
  const adopted = new Set<string>();
  const adopt = (css: string) => {
    if (adopted.has(css)) return;
    adopted.add(css);
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    root.adoptedStyleSheets.push(sheet);
  };
  adopt(base);
  const entry = renderers[block.kind];
  const renderer = 'render' in entry ? entry.render : await entry.load();
  const calls = {
    press: vi.fn(),
    say: vi.fn(),
    openViewer: vi.fn(),
    reveal: vi.fn(),
    announce: vi.fn(),
    bringIntoView: vi.fn(),
  };
  const t = translator(en, 'en-US');
  const all = <Found extends Element = HTMLElement>(selector: string) => [
    ...root.querySelectorAll<Found>(selector),
  ];
  const settled = () => Promise.all(all<LitElement>('*').map((element) => element.updateComplete));

  const modules = new LazyModules(() => undefined, console.error);

  async function redraw(changes: Settings = {}, drawn = block) {
    const { message, ...rest } = { ...settings, ...changes };
    const context: MessageContext = {
      t,
      locale: 'en-US',
      linkTarget: '_blank',
      renderers: {},
      modules,
      formDrafts: draftStore(),
      current: true,
      ended: false,
      mayLoad: () => true,
      find: () => undefined,
      block: (inner) => (inner.kind === 'text' ? inner.text : ''),
      adopt,
      ...calls,
      ...rest,
      message: { id: 'm', from: 'bot', time: 0, blocks: [drawn], ...message },
    };
    const column = 'display:flex;flex-direction:column;align-items:start';
    render(html`<div style=${column}>${renderer(drawn as never, context)}</div>`, root);
    await settled();
  }

  await redraw();
  const one = <Found extends Element = HTMLElement>(selector: string) => all<Found>(selector)[0];
  const words = (selector = 'div') => one(selector).innerText.replace(/\s+/g, ' ').trim();
  return { ...calls, root, one, all, words, redraw, settled };
}

/** Keeps the drafts of forms, as the store does. */
export function draftStore() {
  const drafts = new Map<string, FormValues>();
  const save = (key: string, values?: FormValues) =>
    void (values ? drafts.set(key, values) : drafts.delete(key));
  return Object.assign(drafts, { save });
}
