import { fixtureSync } from '@open-wc/testing';
import { expect, it, vi } from 'vitest';
import { attributeNames } from '../../../src/embed/attribute-names.js';
import { propertyOf } from '../../../src/embed/letter-case.js';
import { Settings } from '../../../src/embed/settings.js';
import { widget } from './stage.js';

const frame = () => new Promise(requestAnimationFrame);

it('every attribute is a property, both ways, and the token stays out of the markup', () => {
  const element = document.createElement('tessera-chat');
  for (const name of attributeNames.filter((name) => !['open', 'token'].includes(name))) {
    const property = propertyOf(name);
    element.setAttribute(name, 'a');
    expect(element[property]).toBe('a');
    element[property] = 7;
    expect(element.getAttribute(name)).toBe('7');
    element[property] = null;
    expect(element.hasAttribute(name)).toBe(false);
  }
  element.token = 'secret';
  expect([element.token, element.outerHTML]).toEqual(['secret', '<tessera-chat></tessera-chat>']);
});

it.each([
  ['mode', ' Inline ', 'inline'],
  ['storage', null, 'local'],
  ['historyDays', 7, 7],
  ['historyLimit', '', 1000],
  ['sound', '', true],
  ['sound', 'sound', true],
  ['start', false, false],
  ['start', 'No', false],
  ['preChat', true, true],
  ['preChat', '\ufeff[{"name":"a"}]', [{ name: 'a' }]],
  ['strings', '{"send":"Go"}', { send: 'Go' }],
  ['mediaOrigins', 'a.test, b.test\nc.test', ['a.test', 'b.test', 'c.test']],
  ['mediaOrigins', '', []],
  ['maxFileSize', '5 mb', 5_000_000],
  ['linkTarget', '_SELF', 'self'],
  ['color', '0a7d44', '#0a7d44'],
])('%s set to %j reads as %j', (property, given, read) => {
  const element = Object.assign(document.createElement('tessera-chat'), { [property]: given });
  const complain = vi.fn();
  expect(new Settings(element, complain).get(property)).toEqual(read);
  expect(complain).not.toHaveBeenCalled();
});

it('only a yes opens the chat', () => {
  const isOpen = (value) => {
    const [written, assigned] = [0, 1].map(() => document.createElement('tessera-chat'));
    written.setAttribute('open', value);
    assigned.open = value;
    return [written.open, assigned.open];
  };
  for (const no of ['no', ' No ', 'false', 'OFF', '0', 'none', null, undefined, false]) {
    expect(isOpen(no), String(no)).toEqual([false, false]);
  }
  for (const yes of ['open', 'yes', 'true', '1', true]) expect(isOpen(yes)).toEqual([true, true]);
});

it('a setting that makes no sense is named once, and the chat works', async () => {
  const { element, errors, part, loaded, shows } = widget({
    theme: 'blue',
    'history-days': 'ten',
    headers: '{secret',
    color: 'not a colour',
    launcher: '#help[',
    'offset-x': '-10',
    'offset-y': '50',
  });
  document.body.click();
  const { right, bottom } = part('launcher').getBoundingClientRect();
  expect([innerWidth - right, innerHeight - bottom]).toEqual([20, 50]);
  expect(getComputedStyle(part('launcher')).backgroundColor).toBe('rgb(52, 88, 230)');
  part('launcher').click();
  await loaded();
  element.heading = 'Again';
  element.send('one');
  await shows(['one']);
  expect(errors.sort()).toEqual([
    'color="not a colour" is ignored; expected: a CSS colour',
    'headers is ignored; expected: a JSON object',
    'history-days="ten" is ignored; expected: a number above 0',
    'launcher="#help[" is ignored; expected: a CSS selector',
    'offset-x="-10" is ignored; expected: a length of 0 or more',
    'theme="blue" is ignored; expected: auto, light, dark',
  ]);
});

it('a misspelt attribute is named, and one of the page’s own is not', async () => {
  const typos = { colour: 'red', haeding: 'Fernhill', offsetX: '4', 'data-theme': 'dark' };
  const { errors } = widget({ ...typos, testid: 'chat', department: 'sales', open: '' });
  await expect
    .poll(() => errors)
    .toEqual([
      'colour is not an attribute; did you mean color?',
      'haeding is not an attribute; did you mean heading?',
      'offsetx is not an attribute; did you mean offset-x?',
      'data-theme is not an attribute; did you mean theme?',
    ]);
});

it('an endpoint without its scheme is named', async () => {
  const { errors } = widget({ endpoint: 'localhost:3001', start: 'off', open: '' });
  await expect
    .poll(() => errors)
    .toContain('endpoint="localhost:3001" must begin with http://, https://, ws:// or wss://');
});

it('the teaser shows a greeting as plain words, and its own text as written', () => {
  const { element, part } = widget({ greeting: 'Hi **there**, see [ferns](/f)\n* Shop' });
  expect(part('teaser').firstChild!.textContent).toBe('Hi there, see ferns');
  element.teaser = '*Sale*';
  expect(part('teaser').firstChild!.textContent).toBe('*Sale*');
  element.teaser = 'False';
  expect(part('teaser').hidden).toBe(true);
});

it.each([
  ['#e11d48', 255],
  ['#ffe600', 0],
  ['#777', 0],
  ['#747474', 255],
])('text on %s has the brightness %i', (color, brightness) => {
  const canvas = new OffscreenCanvas(1, 1).getContext('2d')!;
  canvas.fillStyle = getComputedStyle(widget({ color }).part('launcher')).color;
  canvas.fillRect(0, 0, 1, 1);
  expect(canvas.getImageData(0, 0, 1, 1).data[0]).toBe(brightness);
});

it('a change of the page’s language reaches an open chat', async () => {
  const { part, loaded } = widget({ mode: 'inline' });
  const { lang } = document.documentElement;
  await loaded();
  document.documentElement.lang = 'de';
  await expect.poll(() => part('input').getAttribute('placeholder')).toBe('Nachricht schreiben…');
  document.documentElement.lang = lang;
});

it('the chat opens where the browser’s newer APIs are missing or throw', async () => {
  const refuse = () => {
    throw new DOMException('Not here', 'NotSupportedError');
  };
  const showPopover = vi.spyOn(HTMLElement.prototype, 'showPopover').mockImplementation(refuse);
  vi.spyOn(window, 'sessionStorage', 'get').mockImplementation(refuse);
  vi.spyOn(Navigator.prototype, 'userActivation', 'get').mockReturnValue(undefined);
  vi.stubGlobal('visualViewport', undefined);
  vi.stubGlobal('requestIdleCallback', undefined);
  const parent = fixtureSync('<div style="transform:translateZ(0);height:600px"></div>');
  const { part, shows } = widget({ greeting: 'Hello', storage: 'session' }, parent);
  await frame();
  expect(showPopover).toHaveBeenCalled();
  expect(part('launcher').checkVisibility()).toBe(true);
  part('launcher').click();
  await shows(['Hello']);
  vi.unstubAllGlobals();
});
