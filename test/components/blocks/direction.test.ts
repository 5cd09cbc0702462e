import { fixture } from '@open-wc/testing';
import { expect, it } from 'vitest';
import ar from '../../../src/ui/strings/locales/ar.js';
import { translator } from '../../../src/ui/strings/translate.js';
import { everyBlock } from '../../support/every-block.js';
import { stage } from './stage.js';

const arabic = { t: translator(ar, 'ar-AE'), locale: 'ar-AE' };

/** The characters of an element as they stand on screen, from left to right. */
function seen(element: Element) {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const placed: [number, string][] = [];
  for (let node; (node = walker.nextNode());) {
    for (let at = 0; at < node.length; at++) {
      const range = new Range();
      range.setStart(node, at);
      range.setEnd(node, at + 1);
      const { left, width } = range.getBoundingClientRect();
      if (width) placed.push([left, node.data[at].replace(/\s/, ' ')]);
    }
  }
  return placed
    .sort(([a], [b]) => a - b)
    .map(([, character]) => character)
    .join('');
}

async function seenInBubble(text: string) {
  const bubble = await fixture('<p dir="auto"></p>');
  bubble.textContent = text;
  return seen(bubble);
}

it.each(['+971 50 123 4567', '+٩٧١ ٥٠ ١٢٣'])('%s keeps its order in a summary', async (value) => {
  const fields = [{ name: 'phone', type: 'tel', label: { term: 'phone' }, value }] as const;
  const { one, say } = await stage({ ...everyBlock.form[0], fields }, arabic, 'rtl');
  one('.primary').click();
  const [[{ text, values }]] = say.mock.calls;
  expect(await seenInBubble(text)).toContain(value);
  expect(values).toEqual({ phone: value });
});

it('a discount keeps its currency in one piece', async () => {
  const receipt = { ...everyBlock.receipt[0], currency: 'GBP' };
  const { all } = await stage(receipt, arabic, 'rtl');
  expect(seen(all('.receipt-sums dd')[1])).toBe('UK£ -5.00');
});

it('a value keeps its order in a sentence, and one in English gains no marks', async () => {
  expect(await seenInBubble(arabic.t('ticket', { name: '#482-1' }))).toContain('#482-1');
  expect(await seenInBubble(arabic.t('remove', { name: '1 (2).pdf' }))).toContain('1 (2).pdf');
  const english = translator({ joined: '{name} joined' }, 'en');
  expect(await seenInBubble(english('joined', { name: 'דנה' }))).toBe('הנד joined');
  expect(english('joined', { name: 'Ana' })).toBe('Ana joined');
});

it('a pass names its class and its code in the visitor’s language', async () => {
  const facts = [{ label: { term: 'cabin' }, value: { term: 'businessClass' } }] as const;
  const { words, one } = await stage({ ...everyBlock.pass[0], facts }, arabic, 'rtl');
  expect(words('.pass-facts')).toBe('الدرجة رجال الأعمال');
  await expect.poll(() => one('.pass-code svg')?.ariaLabel).toBe('رمز للمسح الضوئي');
});
