import { fixture } from '@open-wc/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { stage } from './stage.js';
import { widget } from './widget.js';

afterEach(() => void vi.restoreAllMocks());

const parcel = (stage: number) => ({ kind: 'custom', name: 'parcel', data: { stage } }) as const;

/** Writes its data into the container. */
function component() {
  const write = (container, data) => void (container.textContent = JSON.stringify(data));
  return { mount: vi.fn(write), update: vi.fn(write), unmount: vi.fn() };
}

describe('a component of the page', () => {
  it('takes the page’s CSS, works by keyboard, and goes at sign-out', async () => {
    await fixture('<style>.track { color: rgb(1, 2, 3) }</style>');
    const unmount = vi.fn();
    function mount(container, { number }, chat) {
      const button = container.appendChild(document.createElement('button'));
      button.className = 'track';
      button.textContent = `Track ${number}`;
      button.onclick = () => {
        chat.send(`Where is ${number}?`);
        button.remove();
      };
    }
    const chat = await widget({}, { renderers: { parcel: { mount, unmount } } });
    chat.element.receive({ type: 'parcel', number: 7 });
    const button = await vi.waitUntil(() => chat.element.querySelector('button'), 15_000);
    const container = button.parentElement!;
    expect(getComputedStyle(button).color).toBe('rgb(1, 2, 3)');
    expect(container.assignedSlot!.closest('[part~=message]')).not.toBeNull();
    expect(chat.inView(button)).toBe(true);

    (await chat.last('[part~=input]')).focus();
    await userEvent.tab({ shift: true });
    expect(document.activeElement).toBe(button);
    await userEvent.keyboard('{Enter}');
    await chat.heard({ text: 'Where is 7?' });
    await expect.poll(() => chat.focused()?.part.value).toBe('input');

    chat.element.reset();
    await expect.poll(() => unmount.mock.calls).toEqual([[container]]);
    expect(chat.element.children).toHaveLength(0);
  });

  it('is unmounted when the widget leaves the page, and not when it moves', async () => {
    const renderer = component();
    const { element } = await widget({}, { renderers: { parcel: renderer } });
    element.receive({ type: 'parcel' });
    await expect.poll(() => renderer.mount).toHaveBeenCalled();
    element.parentElement!.append(element);
    await new Promise(requestAnimationFrame);
    expect(renderer.unmount).not.toHaveBeenCalled();
    element.remove();
    await expect.poll(() => renderer.unmount).toHaveBeenCalledOnce();
    expect(renderer.mount).toHaveBeenCalledOnce();
  });

  it('is updated only when its data changes', async () => {
    const renderer = component();
    const { root, redraw } = await stage(parcel(1), { renderers: { parcel: renderer } });
    await redraw({ current: false }, parcel(1));
    expect(renderer.update).not.toHaveBeenCalled();
    await redraw({}, parcel(2));
    expect(root.host.textContent).toBe('{"stage":2}');
    expect(renderer.mount).toHaveBeenCalledOnce();
  });

  it('without update() is mounted anew', async () => {
    const { mount, unmount } = component();
    const { root, redraw } = await stage(parcel(1), { renderers: { parcel: { mount, unmount } } });
    await redraw({}, parcel(2));
    expect([root.host.textContent, unmount.mock.calls.length]).toEqual(['{"stage":2}', 1]);
  });

  it('shows its text after a throw, and is tried again with other data', async () => {
    const error = vi.spyOn(console, 'error').mockImplementation(() => {});
    const renderer = component();
    renderer.mount.mockImplementationOnce(() => JSON.parse('{'));
    const block = { ...parcel(1), text: 'On its way' };
    const { root, words, redraw } = await stage(block, { renderers: { parcel: renderer } });
    await expect.poll(words).toBe('On its way');
    expect(error.mock.calls[0][0]).toContain('"parcel"');
    await redraw({}, parcel(2));
    await expect.poll(() => root.host.textContent).toBe('{"stage":2}');
  });
});

describe('a tool:NAME renderer', () => {
  const call = { kind: 'step', id: 'c', tool: 'stock', text: '{"plant":"fern"}' } as const;
  const args = { plant: 'fern' };

  it.each([
    [{ state: 'running', text: '{"pla' }, true, { state: 'running' }],
    [{ state: 'running' }, false, { state: 'stopped', args }],
    [{ state: 'done', result: '{"left":3}' }, true, { state: 'done', args, result: { left: 3 } }],
    [{ state: 'done', text: '', result: 'Ok' }, false, { state: 'done', args: {}, result: 'Ok' }],
    [{ state: 'failed', result: 'Closed' }, false, { state: 'failed', args, error: 'Closed' }],
  ] as const)('is given the call %j', async (step, streaming, given) => {
    const renderer = component();
    const renderers = { 'tool:stock': renderer };
    await stage({ ...call, ...step }, { renderers, message: { streaming } });
    expect(renderer.mount.mock.calls[0][1]).toEqual({ id: 'c', name: 'stock', ...given });
  });

  it.each([{ 'tool:stock': () => 'Looking' }, {}])(
    'gives an overdue call up, like the built-in step',
    async (renderers) => {
      const store = { dispatch: vi.fn() };
      const overdue = { ...call, state: 'running', call: { id: 'c', deadline: Date.now() - 1000 } };
      await stage(overdue as never, { renderers, store } as never);
      await expect
        .poll(() => store.dispatch.mock.calls)
        .toMatchObject([[{ step: 'c', update: { type: 'expire' } }]]);
    },
  );

  it('may be a function, and leaves other tools to the built-in step', async () => {
    const renderers = { 'tool:stock': ({ result }) => `${result} left` };
    const done = { ...call, state: 'done', result: '3' } as const;
    const { words, redraw } = await stage(done, { renderers });
    expect(words()).toBe('3 left');
    await redraw({}, { ...done, tool: 'price' });
    expect(words()).toBe('Price');
  });
});
