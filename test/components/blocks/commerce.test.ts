import { afterEach, describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { encode } from 'uqr';
import { everyBlock } from '../../support/every-block.js';
import { stage } from './stage.js';

afterEach(() => void vi.restoreAllMocks());

it('a receipt writes money and dates as the visitor does', async () => {
  const { words } = await stage(everyBlock.receipt[0], { locale: 'de' });
  expect(words('.receipt-items')).toBe('Monstera 24 cm pot 34,00 € 2 × Boston fern 36,00 €');
  expect(words('.receipt-sums')).toBe('Shipping 4,50 € Spring offer -5,00 € Total 69,50 €');
  expect(words('.receipt-facts')).toContain('1. März 2027, 14:05');
});

describe('a pass', () => {
  const [pass] = everyBlock.pass;

  it('keeps the clock of the airport', async () => {
    expect((await stage(pass)).words()).toContain('Departs Apr 12, 9:40 AM');
  });

  it('draws each module of its QR code', async () => {
    const { one } = await stage({ ...pass, code: { text: 'FH 204' } });
    await expect.poll(() => one('.pass-code path')).toBeDefined();
    const path = one<SVGPathElement>('.pass-code path');
    const { data } = encode('FH 204', { ecc: 'M', border: 4 });
    const drawn = data.map((row, y) =>
      row.map((_, x) => path.isPointInFill(new DOMPoint(x + 0.5, y + 0.5))),
    );
    expect(drawn).toEqual(data);
  });

  it('writes out a text that no QR code can hold', async () => {
    const text = 'x'.repeat(3000);
    const { words } = await stage({ ...pass, code: { text } });
    await expect.poll(() => words('.pass-code')).toBe(text);
  });
});

describe('a value to copy', () => {
  const withoutClipboard = () =>
    vi.spyOn(navigator, 'clipboard', 'get').mockReturnValue(undefined as never);

  it('reaches the clipboard without the Clipboard API, as on plain http:', async () => {
    withoutClipboard();
    const { one, root, announce } = await stage(everyBlock.copy[0]);
    await userEvent.click(one('button'));
    await expect.poll(() => announce.mock.calls).toEqual([['Copied']]);
    expect(root.activeElement).toBe(one('button'));
    const field = root.appendChild(document.createElement('input'));
    field.focus();
    await userEvent.paste();
    expect(field.value).toBe('FERN10');
  });

  it('is selected, and not called copied, when the browser refuses', async () => {
    withoutClipboard();
    vi.spyOn(document, 'execCommand').mockReturnValue(false);
    const { one, announce } = await stage(everyBlock.copy[0]);
    one('button').click();
    await expect.poll(() => String(getSelection())).toBe('FERN10');
    expect(announce).not.toHaveBeenCalled();
  });
});
