import { expect, it } from 'vitest';
import { greetingText } from '../../../src/embed/greeting-text.js';

it.each([
  ['Hi **there**, see [our *ferns*](/ferns?a=1).\n* Shop\n* Help', 'Hi there, see our ferns.'],
  ['Hello\r\n* Shop\r\n* Help\r\n', 'Hello'],
  ['## Welcome\n> _Fernhill_ has `ferns` and ~~cacti~~', 'Welcome\nFernhill has ferns and cacti'],
  ['***Sale*** on **all _pots_**', 'Sale on all pots'],
  ['We sell:\n* ferns\n- pots\nAsk away', 'We sell:\nferns\npots\nAsk away'],
  ['![A fern](/fern.png) Hello', 'A fern Hello'],
])('%j reads as %j', (markdown, words) => {
  expect(greetingText(markdown).trim()).toBe(words);
});

it.each([
  '2 * 3 * 4 plants',
  'Write to ann_marie_b@shop.test',
  '5~7 days, 10~12 kg',
  '#1 in [town]',
])('%j is left as it is', (text) => expect(greetingText(text)).toBe(text));
