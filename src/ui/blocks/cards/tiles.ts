const zoom = 15;
const size = 256;
/** Half the width and height of the largest map that a card shows. */
const reach = { x: 150, y: 70 };

export interface Tile {
  readonly url: string;
  /** Of the tile's top left corner, in pixels from the point. */
  readonly left: number;
  readonly top: number;
}

/** The Web Mercator tiles around a point, at street level. */
export function tilesAround(latitude: number, longitude: number, template: string): Tile[] {
  const count = 2 ** zoom;
  // The projection ends at about 85 degrees.
  const radians = (Math.min(Math.max(latitude, -85), 85) * Math.PI) / 180;
  const x = Math.round((((longitude + 180) / 360) % 1) * count * size);
  const y = Math.round(((1 - Math.asinh(Math.tan(radians)) / Math.PI) / 2) * count * size);
  return span(y, reach.y).flatMap((row) =>
    span(x, reach.x).map((column) => ({
      url: template
        .replaceAll('{z}', String(zoom))
        .replaceAll('{x}', String((column + 2 * count) % count))
        .replaceAll('{y}', String(row)),
      left: column * size - x,
      top: row * size - y,
    })),
  );
}

function span(centre: number, half: number): number[] {
  const first = Math.floor((centre - half) / size);
  return Array.from({ length: Math.ceil((centre + half) / size) - first }, (_, at) => first + at);
}
