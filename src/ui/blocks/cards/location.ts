import { html, nothing } from 'lit';
import type { LocationBlock } from '../../../model/blocks.js';
import { icon } from '../../icon.js';
import { arrowOut } from '../../icons.js';
import type { View } from '../../view.js';
import { line, styled, thumbnail } from '../parts.js';
import css from './cards.css?inline';
import { tilesAround } from './tiles.js';

const pin = 'M12 22s8-6.5 8-12a8 8 0 0 0-16 0c0 5.5 8 12 8 12m0-9a3 3 0 1 1 0-6 3 3 0 0 1 0 6';

/** Without the owner's tiles, rings around the pin: no request, and no streets that are not there. */
function renderMap({ latitude, longitude }: LocationBlock, view: View): unknown {
  const tiles = view.mapTiles ? tilesAround(latitude, longitude, view.mapTiles) : [];
  const shown = tiles.every(({ url }) => view.mayLoad(url)) ? tiles : [];
  return html`<div class="map">
    ${shown.map(
      ({ url, left, top }) =>
        html`<div class="map-tile" .style=${`translate:${left}px ${top}px`}>
          ${thumbnail(url, view, { standIn: nothing })}
        </div>`,
    )}
    ${icon(pin)}${shown.length ? line('map-credit', view.mapCredit) : nothing}
  </div>`;
}

export const renderLocation = styled<'location'>(css, (block, view) => {
  const { latitude, longitude, title, text } = block;
  const [lat, lon] = [latitude, longitude].map((degrees) => degrees.toFixed(5));
  const href = `https://www.openstreetmap.org/?mlat=${lat}&mlon=${lon}#map=16/${lat}/${lon}`;
  return html`<div class="sheet">
    ${renderMap(block, view)}
    <div class="sheet-body">
      ${line('block-title', title)}${line(title ? 'block-text' : '', text)}
      ${title || text ? nothing : html`<span class="block-text"><bdi dir="ltr">${lat}, ${lon}</bdi></span>`}
    </div>
    <a
      class="sheet-action"
      href=${href}
      target="_blank"
      rel="noopener noreferrer"
      title=${view.t('newTab')}
      >${view.t('openMap')}${icon(arrowOut, 'flips')}</a
    >
  </div>`;
});
