import { createElement, createRef, StrictMode, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot, hydrateRoot, type Root } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { TesseraChat } from '../../../src/embed/react/index.js';

let app: HTMLElement;
let root: Root | undefined;
beforeEach(() => void (app = document.body.appendChild(document.createElement('div'))));
afterEach(() => {
  root?.unmount();
  root = undefined;
  app.remove();
  vi.restoreAllMocks();
});

const element = () => app.querySelector('tessera-chat')!;
const inside = (selector: string) => element().shadowRoot!.querySelector<HTMLElement>(selector);
const tree = (props: object) =>
  createElement(
    StrictMode,
    null,
    createElement(TesseraChat, { mode: 'inline', storage: 'none', ...props }),
  );
const render = (props: object) => flushSync(() => (root ??= createRoot(app)).render(tree(props)));

it('keeps one connection while inline props change, and calls the latest listeners', async () => {
  const connect = vi.fn(() => ({ send() {} }));
  const [onReady, stale, onMessage] = [vi.fn(), vi.fn(), vi.fn()];
  const ref = createRef<HTMLElement>();
  const inline = () => ({ ref, onReady, adapter: () => connect(), strings: { send: 'Go' } });
  render({ ...inline(), heading: 'Fernhill', className: 'help', onMessage: stale });
  await expect.poll(() => connect).toHaveBeenCalled();
  const { strings } = element();

  render({ ...inline(), historyDays: 7, onMessage });
  element().receive('Hello');
  await expect.poll(() => onMessage.mock.calls[0]?.[0].text).toBe('Hello');
  expect(ref.current).toBe(element());
  expect(element().strings).toBe(strings);
  expect(element()).toMatchObject({ heading: null, historyDays: '7', className: '' });
  expect([connect, onReady, stale].map(({ mock }) => mock.calls.length)).toEqual([1, 1, 0]);
});

it('leaves a panel that the visitor opened alone, until `open` changes', () => {
  render({ mode: 'bubble', open: false });
  element().show();
  render({ mode: 'bubble', open: false, heading: 'Help' });
  expect(element().open).toBe(true);
  render({ mode: 'bubble', open: true });
  render({ mode: 'bubble', open: false });
  expect(element().open).toBe(false);
});

it('writes no secret on a server, and connects only once hydrated', async () => {
  const error = vi.spyOn(console, 'error');
  const send = vi.fn();
  const props = {
    heading: 'Help',
    token: 'hush',
    headers: '{"a":"hush"}',
    adapter: () => ({ send }),
  };
  app.innerHTML = renderToString(tree(props));
  expect(app.innerHTML).toContain('heading="Help"');
  expect(app.innerHTML).not.toContain('hush');
  await import('../../../src/embed/runtime.js');
  await new Promise(requestAnimationFrame);
  expect([!!inside('#first-frame'), !!inside('.panel')]).toEqual([true, false]);

  const onReady = vi.fn();
  root = hydrateRoot(app, tree({ ...props, onReady }));
  await expect.poll(() => send).toHaveBeenCalledOnce();
  expect([element().token, onReady.mock.calls.length, error.mock.calls]).toEqual(['hush', 1, []]);
});

it('keeps a renderer’s state, gives it keys, and survives one that throws', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  function Counter({ data }) {
    const [keys, setKeys] = useState(0);
    const onKeyDown = () => setKeys(keys + 1);
    return createElement('button', { onKeyDown }, `${data.plant.name} ${keys}`);
  }
  const props = () => ({ start: 'off', renderers: { counter: Counter } });
  render(props());
  element().receive({ type: 'counter', plant: { name: 'Fern' } });
  await expect.poll(() => element().textContent).toBe('Fern 0');
  element().querySelector('button')!.focus();
  await userEvent.keyboard('a');

  render({ ...props(), heading: 'Help' });
  element().receive({ type: 'counter', text: 'No plant' });
  await expect.poll(() => inside('[part=log]')!.innerText).toContain('No plant');
  expect([element().textContent, element().children.length]).toEqual(['Fern 1', 1]);
});
