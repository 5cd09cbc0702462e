import type { Block, CardBlock } from '../../model/blocks.js';
import type { Button, Intent, Reply } from '../../model/buttons.js';
import { limits } from '../../model/limits.js';
import { entryOf, phoneForm, unknownType } from '../common/platform.js';
import { escapeMarkdown } from '../common/spans.js';
import { fromTags } from '../common/tagged.js';
import { Field } from '../field.js';
import { cardsOf, required } from '../parts.js';

/** One tile of a keyboard or of rich media. Viber calls each a button, even one that only shows. */
interface Tile {
  readonly lines: readonly string[];
  readonly image?: string;
  readonly body?: string;
  readonly intent?: Intent | { readonly kind: 'phone'; readonly reply: Reply };
}

/** Viber lets a link leave out its scheme. */
export function readLink(field: Field, lost: string): string | undefined {
  const { value, problems, path } = field;
  const bare = typeof value === 'string' && /^[\w-]+(\.[\w-]+)+(:\d+)?([/?#]|$)/.test(value.trim());
  return new Field(bare ? `https://${value.trim()}` : value, problems, path).url('link', lost);
}

const intents: Record<string, (tile: Field, reply: Reply) => Tile['intent']> = {
  reply(tile, reply) {
    const body = required(tile.get('ActionBody'), 'its action');
    // A tile must have a body, so one that does nothing is often given this word.
    if (!body || body === 'none') return undefined;
    return { kind: 'reply', reply, silent: tile.get('Silent').flag() };
  },
  'open-url'(tile, reply) {
    const url = readLink(tile.get('ActionBody'), 'its action');
    return url ? { kind: 'open', url, target: 'tab', reply } : undefined;
  },
  'location-picker': (_, reply) => ({ kind: 'location', reply }),
  'share-phone': (_, reply) => ({ kind: 'phone', reply }),
  none: () => undefined,
};

function readTile(tile: Field, tracking: string | undefined): Tile {
  const type = tile.get('ActionType');
  const body = tile.get('ActionBody').text();
  const value = { body, tracking, silent: tile.get('Silent').flag() };
  const read = entryOf(intents, type.word() ?? 'reply');
  const lines = fromTags(tile.get('Text').text() ?? '').text.split('\n');
  return {
    lines: lines.map((line) => line.trim()).filter(Boolean),
    image: tile.get('Image', 'BgMedia').url('media'),
    body,
    intent: read ? read(tile, { dialect: 'viber', value }) : unknownType(type, intents, 'it'),
  };
}

function buttonOf({ lines, image, body, intent }: Tile): Button[] {
  if (!intent || intent.kind === 'phone') return [];
  const label = lines.join(' ') || (intent.kind === 'reply' && body) || '';
  return [{ label, intent, image }];
}

const formOf = ({ lines, intent }: Tile): Block[] =>
  intent?.kind === 'phone' ? [phoneForm(lines.join(' '), intent.reply)] : [];

const keyboardColumns = 6;

/** A tile that does not fit beside the last starts a row. Tiles without a width have no rows. */
function inRows(tiles: readonly Tile[], widths: readonly number[]): Button[] {
  if (widths.every((width) => width >= keyboardColumns)) return tiles.flatMap(buttonOf);
  const rows: Button[][] = [];
  let room = 0;
  tiles.forEach((tile, at) => {
    const width = Math.max(widths[at] ?? keyboardColumns, 1);
    if (width > room) {
      rows.push([]);
      room = keyboardColumns;
    }
    room -= width;
    rows.at(-1)?.push(...buttonOf(tile));
  });
  return rows.flatMap((row) => row.map((key, at) => (at ? key : { ...key, startsRow: true })));
}

export function readKeyboard(
  keyboard: Field,
  tracking: string | undefined,
): { buttons: Button[]; blocks: Block[] } {
  const fields = keyboard.get('Buttons').items(limits.buttons);
  const tiles = fields.map((tile) => readTile(tile.object(), tracking));
  const widths = fields.map((tile) => tile.get('Columns').number() ?? keyboardColumns);
  return { buttons: inRows(tiles, widths), blocks: tiles.flatMap(formOf) };
}

type Placed = Tile & { readonly rows: number };

/** The first picture leads the card, tall or idle text is its words, and the rest are buttons. */
function cardOf(tiles: readonly Placed[]): CardBlock {
  const picture = tiles.find((tile) => tile.image && (tile.rows > 1 || !tile.lines.length));
  const isProse = (tile: Placed): boolean =>
    tile === picture || !tile.intent || tile.rows > 1 || tile.lines.length > 1;
  const prose = tiles.filter(isProse);
  const [title, ...lines] = prose.flatMap((tile) => tile.lines);
  const link = prose.map((tile) => tile.intent).find((intent) => intent?.kind === 'open');
  const actions = tiles.filter((tile) => !isProse(tile));
  const offered = new Set([...actions.map((tile) => tile.body), link?.url]);
  // What a tap on the picture or the words would do needs a button too, unless one does the same.
  for (const tile of prose) {
    if (!tile.intent || tile.intent === link || offered.has(tile.body)) continue;
    if (link && tile.intent.kind === 'open' && tile.intent.url === link.url) continue;
    offered.add(tile.body);
    actions.push({ ...tile, image: undefined, lines: title ? [tile.lines[0] ?? title] : [] });
  }
  return {
    kind: 'card',
    media: picture?.image ? { kind: 'image', url: picture.image } : undefined,
    title,
    text: escapeMarkdown(lines.join('\n')) || undefined,
    link,
    buttons: actions.flatMap(buttonOf).map((button) => ({ ...button, lasting: true })),
  };
}

/** The flat list of tiles fills one grid after another, and each grid is a card. */
export function readRichMedia(media: Field, tracking: string | undefined): Block[] {
  const size = (field: Field, most: number): number =>
    Math.min(Math.max(field.number() ?? most, 1), most);
  const columns = size(media.get('ButtonsGroupColumns'), 6);
  const rows = size(media.get('ButtonsGroupRows'), 7);
  const grids: Placed[][] = [];
  let room = 0;
  // Viber's own most: six grids of 6 × 7 tiles.
  for (const tile of media.get('Buttons').items(6 * 6 * 7)) {
    const height = size(tile.object().get('Rows'), rows);
    const area = size(tile.get('Columns'), columns) * height;
    if (area > room) {
      grids.push([]);
      room = columns * rows;
    }
    room -= area;
    grids.at(-1)?.push({ ...readTile(tile, tracking), rows: height });
  }
  const cards = grids.map(cardOf).filter((card) => card.media ?? card.title ?? card.buttons?.[0]);
  return [...cardsOf(cards), ...grids.flat().flatMap(formOf)];
}
