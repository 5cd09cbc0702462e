import { html } from 'lit';
import { encode } from 'uqr';

/** Throws when the text is too long for a QR code. */
export function renderQr(text: string, label: string): unknown {
  const { size, data } = encode(text, { ecc: 'M', border: 4 });
  const path = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')));
  return html`<svg
    viewBox="0 0 ${size} ${size}"
    role="img"
    aria-label=${label}
    shape-rendering="crispEdges"
  >
    <path d=${path.join('')} />
  </svg>`;
}
