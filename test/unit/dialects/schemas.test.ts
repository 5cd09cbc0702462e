import Ajv from 'ajv';
import { expect, it } from 'vitest';
import lime from '../../../schemas/lime.json';
import tiledesk from '../../../schemas/tiledesk.json';
import { generateSchemas } from '../../../scripts/schemas.js';
import { samples } from '../../support/samples.js';

const ajv = new Ajv({ allowUnionTypes: true, inlineRefs: false });
const validators = { tiledesk: ajv.compile(tiledesk), lime: ajv.compile(lime) };

it('are what `npm run schemas` makes of the types', () => {
  expect({ tiledesk, lime }).toEqual(generateSchemas());
});

it.each(['tiledesk', 'lime'])('accept every %s sample', (name) => {
  const payloads = samples
    .filter(({ family }) => family === name)
    .flatMap(({ payload }) => payload);
  expect(payloads.length).toBeGreaterThan(20);
  expect(payloads.filter((payload) => !validators[name](payload))).toEqual([]);
});

it.each([
  ['tiledesk', { x: 1 }],
  ['tiledesk', { type: 'image', text: 'No source' }],
  [
    'tiledesk',
    { text: 'a', attributes: { attachment: { buttons: [{ type: 'url', value: 'b' }] } } },
  ],
  ['tiledesk', { attributes: { commands: [{ type: 'message', message: { type: 'file' } }] } }],
  ['tiledesk', { type: 'form', attributes: { form: { fields: [{ type: 'select', name: 'a' }] } } }],
  ['tiledesk', { delta: 'No id' }],
  ['lime', { text: 'Tiledesk' }],
  ['lime', { type: 'text/plain', content: {} }],
  ['lime', { type: 'application/vnd.lime.media-link+json', content: { title: 'No uri' } }],
  ['lime', { id: 'm', event: 'lost' }],
])('refuse as %s %j', (name, payload) => {
  expect(validators[name](payload)).toBe(false);
});
