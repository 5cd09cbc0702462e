import { html, nothing } from 'lit';
import { line, withStyles } from '../common.js';
import { siteOf } from '../site.js';
import css from './annotations.css?inline';

/** Numbered as a model cites them. No favicons, which would tell each site of the visitor. */
export const renderSources = withStyles<'sources'>(
  css,
  ({ sources }, { t, locale, linkTarget }) => {
    if (!sources.length) return nothing;
    const items = sources.map(({ title, url }, at) => {
      const site = url && siteOf(url);
      const name = title && title !== url ? title : site || url;
      const content = html`<span class="source-number">${(at + 1).toLocaleString(locale)}</span>
        ${line('source-title', name)} ${name === site ? nothing : line('source-site', site)}`;
      return html`<li>
        ${
          url
            ? html`<a
                class="source"
                href=${url}
                target=${linkTarget}
                rel="noopener noreferrer"
                title=${name ?? nothing}
                >${content}</a
              >`
            : html`<span class="source">${content}</span>`
        }
      </li>`;
    });
    return html`<div class="sources">
      <span aria-hidden="true">${t('sources')}</span>
      <ol role="list" aria-label=${t('sources')}>
        ${items}
      </ol>
    </div>`;
  },
);
