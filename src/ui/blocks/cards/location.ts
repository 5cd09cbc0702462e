import { html, nothing } from 'lit';
import type { LocationBlock } from '../../../model/blocks.js';
import { icon } from '../../icon.js';
import { arrowOut } from '../../icons.js';
import type { MessageContext } from '../../render-context.js';
import { line, withStyles, thumbnail } from '../common.js';
import css from './cards.css?inline';
import { tilesAround } from './tiles.js';

const pin = 'M12 22s8-6.5 8-12a8 8 0 0 0-16 0c0 5.5 8 12 8 12m0-9a3 3 0 1 1 0-6 3 3 0 0 1 0 6';

/** Without the owner's tiles it draws rings around the pin, which needs no request. */
function renderMap({ latitude, longitude }: LocationBlock, context: MessageContext): unknown {
  const tiles = context.mapTiles ? tilesAround(latitude, longitude, context.mapTiles) : [];
  const shown = tiles.every(({ url }) => context.mayLoad(url)) ? tiles : [];
  return html`<div class="map">
    ${shown.map(
      ({ url, left, top }) =>
        html`<div class="map-tile" .style=${`translate:${left}px ${top}px`}>
          ${thumbnail(url, context, { placeholder: nothing })}
        </div>`,
    )}
    ${icon(pin)}${shown.length ? line('map-credit', context.mapCredit) : nothing}
  </div>`;
}

export const renderLocation = withStyles<'location'>(css, (block, context) => {
  const { latitude, longitude, title, text } = block;
  const [lat, lon] = [latitude, longitude].map((degrees) => degrees.toFixed(5));
  const href = `https://www.openstreetmap.org/?mlat=${lat}&mlon=${lon}#map=16/${lat}/${lon}`;
  return html`<div class="box">
    ${renderMap(block, context)}
    <div class="box-body">
      ${line('block-title', title)}${line(title ? 'block-text' : '', text)}
      ${title || text ? nothing : html`<span class="block-text"><bdi dir="ltr">${lat}, ${lon}</bdi></span>`}
    </div>
    <a
      class="box-action"
      href=${href}
      target="_blank"
      rel="noopener noreferrer"
      title=${context.t('newTab')}
      >${context.t('openMap')}${icon(arrowOut, 'flips')}</a
    >
  </div>`;
});
