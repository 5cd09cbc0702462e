import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { generatedFiles } from '../../../scripts/package/generated.js';
import { attributeNames } from '../../../src/embed/attribute-names.js';

const generated = await generatedFiles();

it.each(Object.keys(generated))('%s is up to date', (file) => {
  const advice = 'The public surface changed. If that is meant, run "npm run surface".';
  expect(generated[file], advice).toBe(readFileSync(file, 'utf8'));
});

describe('the manifest names what the widget has, and nothing else', () => {
  const [element] = JSON.parse(generated['custom-elements.json']).modules[0].declarations;
  const names = (entries) => new Set(entries.map(({ name }) => name));
  const source = (readdirSync('src', { recursive: true }) as string[])
    .filter((file) => /^(ui|embed).*\.(ts|css)$/.test(file))
    .map((file) => readFileSync(`src/${file}`, 'utf8').replace(/\/\*[^]*?\*\//g, ''))
    .join('\n');
  const used = (pattern: RegExp) => new Set(source.match(pattern));

  it('properties', () => {
    const fields = element.members.filter(({ kind }) => kind === 'field');
    expect(new Set(fields.map(({ name, attribute }) => attribute ?? name))).toEqual(
      new Set(attributeNames),
    );
  });

  it('events', () => {
    expect(names(element.events)).toEqual(used(/(?<=^ +')tessera-\w+(?=': (null|\{))/gm));
  });

  it('parts', () => {
    expect(names(element.cssParts)).toEqual(used(/(?<=\bpart(="|', '|: '|\.add\('| = '))[\w-]+/g));
  });

  it('custom properties', () => {
    expect(names(element.cssProperties)).toEqual(used(/(?<=var\(\s*)--tessera-[\w-]+/g));
  });
});
