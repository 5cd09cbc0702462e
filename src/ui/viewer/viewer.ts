import { html, nothing, type TemplateResult } from 'lit';
import { ref } from 'lit/directives/ref.js';
import { sandboxedFrame } from '../blocks/frame.js';
import type { PanelContext } from '../panel-context.js';
import { icon, iconButton } from '../icon.js';
import { arrowOut, chevronLeft } from '../icons.js';
import type { ViewerContent } from '../render-context.js';
import css from './viewer.css?inline';

function focusBack(viewer?: Element): void {
  queueMicrotask(() => viewer?.querySelector('button')?.focus({ preventScroll: true }));
}

/** A page or an enlarged image over the whole panel, with a way back and a way out. */
export function renderViewer(
  { kind, url, title }: ViewerContent,
  back: () => void,
  context: PanelContext,
): TemplateResult {
  const { t } = context;
  const name = title || t(kind === 'image' ? 'image' : 'open');
  const outside = html`<a class="pill" href=${url} target="_blank" rel="noopener noreferrer"
    >${t('newTab')}</a
  >`;
  context.adopt(css);
  return html`<div part="viewer" class="viewer" role="group" aria-label=${name} ${ref(focusBack)}>
    <div class="header">
      ${iconButton(chevronLeft, t('back'), back, 'flips')}
      <h2 class="titles" dir="auto">${name}</h2>
      ${
        /^(data|blob):/i.test(url)
          ? nothing
          : html`<a
              class="icon-button flips"
              href=${url}
              target="_blank"
              rel="noopener noreferrer"
              aria-label=${t('newTab')}
              title=${t('newTab')}
              >${icon(arrowOut)}</a
            >`
      }
    </div>
    <div class="viewer-content ${kind}">
      ${!context.mayLoad(url) ? outside : kind === 'image' ? html`<img src=${url} alt=${name} />` : sandboxedFrame(url, name)}
    </div>
  </div>`;
}
