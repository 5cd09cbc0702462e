import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { en } from '../../../src/ui/strings/en.js';
import { loadLocale, locales } from '../../../src/ui/strings/locales.js';
import { codesIn, manualPage } from '../../support/manual.js';

const tags = Object.keys(locales);
const blanksOf = (strings) =>
  Object.fromEntries(
    Object.entries<string>(strings).map(([key, text]) => [key, text.match(/{.*?}/g)?.sort()]),
  );

describe.each(tags)('%s', (tag) => {
  it('has the keys and blanks of English', async () => {
    expect(blanksOf(await loadLocale(tag))).toStrictEqual(blanksOf(en));
  });

  it('leaves no string empty and no sentence in English', async () => {
    const untranslated = Object.entries((await loadLocale(tag))!).filter(
      ([key, text]) => !text.trim() || (text === en[key] && /\w \w/.test(text)),
    );
    expect(untranslated).toEqual([]);
  });
});

it('loads every file in the folder', () => {
  const files = readdirSync('src/ui/strings/locales');
  expect(tags.map((tag) => `${tag.toLowerCase()}.ts`).sort()).toEqual(files.sort());
});

it.each([
  ['pt-PT', 'Enviar'],
  ['DE-ch', 'Senden'],
  ['iw', 'שליחה'],
  ['zh', '发送'],
  ['zh-SG', '发送'],
  ['zh-TW', undefined],
  ['sv', undefined],
])('gives %s the word %s', async (tag, send) => {
  expect((await loadLocale(tag))?.send).toBe(send);
});

describe('the manual', () => {
  it('lists every language', () => {
    const [sentence] = /come in \d+ languages: .*?\./.exec(manualPage('languages'));
    expect(sentence).toContain(`${tags.length + 1} languages`);
    expect(codesIn(sentence).sort()).toEqual([...tags, 'en'].sort());
  });

  // After a change to the strings, run this file with `vitest run -u`.
  it('lists every key with its English', async () => {
    const json = JSON.stringify(en, Object.keys(en).sort(), 2);
    await expect(`${json}\n`).toMatchFileSnapshot('../../../docs/strings.json');
  });
});
