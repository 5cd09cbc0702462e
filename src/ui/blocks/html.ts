import { html } from 'lit';
import { guard } from 'lit/directives/guard.js';
import type { Renderer, MessageContext } from '../render-context.js';
import defaults from './html-defaults.css?inline';
import { sanitize } from './html-sanitize.js';
import { styleSheet } from './html-styles.js';
import css from './html.css?inline';

/** Colours that an author picked for a white page could vanish on a dark bubble. */
const picksColours = /(?<![\w-])(?:color|bgcolor|background(?:-color|-image)?|fill)\s*[:=]/i;

let defaultSheet: CSSStyleSheet | undefined;

function isolated(source: string, context: MessageContext): Element {
  const { nodes, css } = sanitize(source, context);
  for (const link of nodes.querySelectorAll<HTMLAnchorElement>('[part]')) {
    const target = link.target === '_blank' ? 'tab' : 'page';
    const intent = { kind: 'open', url: link.getAttribute('href') ?? '', target } as const;
    link.addEventListener('click', () => {
      context.press({ label: link.innerText.trim(), intent }, context.message);
    });
  }
  const host = document.createElement('div');
  host.setAttribute('exportparts', 'button');
  const root = host.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [(defaultSheet ??= styleSheet(defaults)), ...css.map(styleSheet)];
  root.append(nodes);
  return host;
}

export const renderHtml: Renderer<'html'> = ({ html: source }, context) => {
  context.adopt(css);
  const onPaper = picksColours.test(source) && !source.includes('light-dark(');
  return html`<div class="bubble html ${onPaper ? 'paper' : ''}" dir="auto">
    ${guard([source, context.t, context.linkTarget], () => isolated(source, context))}
  </div>`;
};
