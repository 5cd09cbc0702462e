import { expect, it } from 'vitest';
import { isEmail, isExpected, isPhone } from '../../../src/model/validate.js';

it('takes the email addresses that people have', () => {
  const good = [
    'ann@shop.test',
    " Ann.O'Neil+ferns@Mail.Shop-2.co.uk ",
    'jörg@müller.test',
    'राम@डाटा.भारत',
    'a@shop.xn--p1ai',
    '\u202aann@shop.test\u202c',
  ];
  expect(good.filter((text) => !isEmail(text))).toEqual([]);
});

it('refuses what no mail would reach', () => {
  const bad = ['', 'ann', 'ann@x', 'ann@x.y', '@shop.test', 'ann@shop.', 'ann@shop..test'];
  bad.push('ann@shop,test', 'a nn@shop.test', 'a@b@shop.test', 'ann.@shop.test', 'ann@1.23');
  bad.push('ann@shop.test, bo@shop.test', `${'a'.repeat(250)}@shop.test`);
  expect(bad.filter(isEmail)).toEqual([]);
});

it('takes phone numbers as they are written around the world', () => {
  const good = ['+971 50 123 4567', '(020) 7946-0123', '(+44) 20 7946 0123', '030/123456'];
  good.push(
    '06.12.34.56.78',
    '+1 555 0100 ext. 12',
    '٠٥٠١٢٣٤٥٦٧',
    '＋８１（３）１２３４ー５６７８',
  );
  good.push('\u202a+44 20 7946\u00a00123\u202c');
  expect(good.filter((text) => !isPhone(text))).toEqual([]);
});

it('refuses words and stray digits as a phone number', () => {
  const bad = ['', 'no thanks', '123', '+', '----', 'call 5550100', '1'.repeat(21), '12+345678'];
  expect(bad.filter(isPhone)).toEqual([]);
});

it('holds typed text to what the bot expects, unless that is optional', () => {
  expect(isExpected('no thanks', { expects: 'email' })).toBe(false);
  expect(isExpected('no thanks', { expects: 'tel' })).toBe(false);
  expect(isExpected('three', { expects: 'number' })).toBe(false);
  expect(isExpected('-1 200,5', { expects: 'number' })).toBe(true);
  expect(isExpected('no thanks', { expects: 'email', optional: true })).toBe(true);
  expect(isExpected('anything', {})).toBe(true);
});
