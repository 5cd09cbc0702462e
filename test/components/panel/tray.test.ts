import { describe, expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import type { Chat } from '../../../src/conversation/chat.js';
import { Fault } from '../../../src/model/fault.js';
import { wordsIn } from './queries.js';
import { scriptedStore, stage } from './stage.js';

const pdf = (name: string, content = '%PDF') =>
  new File([content], name, { type: 'application/pdf' });

function transfer(...files: File[]) {
  const data = new DataTransfer();
  for (const file of files) data.items.add(file);
  return data;
}

/** Drops or pastes a file, and tells whether the browser's own handling was cancelled. */
function offer(target: Element, how: 'drop' | 'paste', name: string) {
  const init = { bubbles: true, composed: true, cancelable: true };
  const data = transfer(pdf(name));
  const events =
    how === 'drop'
      ? ['dragover', 'drop'].map((type) => new DragEvent(type, { ...init, dataTransfer: data }))
      : [new ClipboardEvent('paste', { ...init, clipboardData: data })];
  return events.every((event) => !target.dispatchEvent(event));
}

async function tray(
  chat: Partial<Chat> = {},
  options = {},
  saved?: { files: readonly File[]; send: boolean; lost?: string[] },
) {
  const store = scriptedStore({ abilities: { upload: true }, ...chat }, saved);
  const staged = await stage({}, options, store);
  const picker = await staged.found(() => staged.one<HTMLInputElement>('[type=file]'));
  const drawn = () => new Promise((resolve) => setTimeout(resolve));
  return {
    ...staged,
    picker,
    waiting: () => staged.all('[part=attachment] bdi').map(wordsIn),
    sent: () =>
      store
        .utterances()
        .map((each) => [
          each.kind === 'file' ? each.file.name : each.kind,
          'text' in each ? each.text : undefined,
        ]),
    pick(...files: File[]) {
      picker.files = transfer(...files).files;
      picker.dispatchEvent(new Event('change'));
      return drawn();
    },
    finishUploads() {
      for (const { file, resolve } of store.uploads) resolve(`/${file.name}`);
      return drawn();
    },
    enter() {
      staged.field().focus();
      return userEvent.keyboard('{Enter}');
    },
  };
}

describe('the tray', () => {
  it('is accessible with a file that is up, one that failed and one on its way', async () => {
    const { store, pick, part, all, expectAccessible } = await tray();
    await pick(pdf('empty.pdf', ''), pdf('b.pdf'), pdf('c.pdf'));
    store.uploads[0].resolve('/empty.pdf');
    store.uploads[1].reject(new Fault('server', '500'));
    await expect
      .poll(() => all('[part=attachment]').map(wordsIn))
      .toEqual(['empty.pdf 0 bytes', 'b.pdf Something went wrong on our side. Retry', 'c.pdf']);
    await expectAccessible(part('composer'));
  });

  it('F2 takes a removed file again', async () => {
    const { pick, picker, control, waiting, finishUploads, sent } = await tray();
    await pick(pdf('a.pdf'));
    control('Remove a.pdf').click();
    await expect.poll(waiting).toEqual([]);
    // A browser fires no change for the file that the picker still holds.
    expect(picker.value).toBe('');
    await pick(pdf('a.pdf'));
    await finishUploads();
    control('Send').click();
    expect(sent()).toEqual([['a.pdf', undefined]]);
  });

  it('F3 adds a second file to the first, up to a stated limit', async () => {
    const names = Array.from({ length: 11 }, (_, at) => `${at}.pdf`);
    const { pick, part, finishUploads, sent } = await tray();
    await pick(pdf(names[0]));
    await pick(...names.slice(1).map((name) => pdf(name)));
    expect(wordsIn(part('status'))).toBe('Up to 10 files at a time.');
    await finishUploads();
    part('send').click();
    expect(sent().map(([name]) => name)).toEqual(names.slice(0, 10));
  });

  it('F4 matches an extension in any letter case', async () => {
    const { pick, waiting } = await tray({}, { accept: '.pdf' });
    await pick(pdf('SCAN.PDF'), pdf('scan.zip'));
    expect(waiting()).toEqual(['SCAN.PDF']);
  });

  it('F5 attaches or refuses a dropped or pasted file, and the page stays', async () => {
    const { part, waiting } = await tray();
    expect([offer(part('log'), 'drop', 'a.pdf'), offer(part('input'), 'paste', 'b.pdf')]).toEqual([
      true,
      true,
    ]);
    await expect.poll(waiting).toEqual(['a.pdf', 'b.pdf']);

    const plain = await stage();
    expect(offer(plain.part('log'), 'drop', 'a.pdf')).toBe(true);
    await expect
      .poll(() => wordsIn(plain.part('status')))
      .toBe('Files can’t be sent in this chat.');
    expect(plain.control('Attach a file')).toBeUndefined();
  });

  it('sends a caption once its file is up, unless the visitor goes on writing', async () => {
    const { store, pick, fill, enter, field, control, found, finishUploads, sent } = await tray();
    await pick(pdf('a.pdf'));
    store.uploads[0].reject(new Fault('server', '500'));
    await found(() => control('Retry'));
    await fill('My receipt');
    await enter();
    expect([field().value, store.uploads.length]).toEqual(['My receipt', 2]);
    await finishUploads();
    expect([sent(), field().value]).toEqual([[['a.pdf', 'My receipt']], '']);

    await pick(pdf('b.pdf'));
    await enter();
    await fill('And th');
    await finishUploads();
    expect([sent().length, field().value, control('Send').disabled]).toEqual([1, 'And th', false]);
  });

  it.each(['up', 'on its way'])(
    'never makes a secret the caption of a file that is %s',
    async (state) => {
      const { store, pick, fill, enter, finishUploads, waiting, sent } = await tray({
        input: { expects: 'secret' },
      });
      await pick(pdf('a.pdf'));
      if (state === 'up') await finishUploads();
      await fill('1234');
      await enter();
      await finishUploads();
      expect(store.utterances()).toEqual([{ kind: 'text', text: '1234', secret: true }]);
      expect(waiting()).toEqual(['a.pdf']);
      await enter();
      expect(sent().at(-1)).toEqual(['a.pdf', undefined]);
    },
  );

  it('stores each change, and leaves the files stored when it is removed', async () => {
    const { panel, store, pick, enter, fill, control } = await tray();
    const stored = () => [store.saved.files.map(({ name }) => name), store.saved.send];
    await pick(pdf('a.pdf'), pdf('b.pdf'));
    await enter();
    expect(stored()).toEqual([['a.pdf', 'b.pdf'], true]);
    await fill('And');
    expect(stored()).toEqual([['a.pdf', 'b.pdf'], false]);
    control('Remove a.pdf').click();
    panel.remove();
    await expect.poll(() => store.uploads[1].signal.aborted).toBe(true);
    expect(stored()).toEqual([['b.pdf'], false]);
  });

  it('brings stored files back unsent, and names one that storage lost', async () => {
    const saved = { files: [pdf('a.pdf')], send: false, lost: ['huge.mov'] };
    const { waiting, finishUploads, sent, part } = await tray({}, {}, saved);
    await expect.poll(waiting).toEqual(['a.pdf']);
    await finishUploads();
    expect(sent()).toEqual([]);
    expect(wordsIn(part('status'))).toMatch(/huge\.mov.*Not sent\./);
  });

  it('drops its files and ends their uploads at a reset', async () => {
    const { store, pick, waiting } = await tray();
    await pick(pdf('private.pdf'));
    store.tray.save([], false);
    await store.set({ conversationId: 'next' });
    expect([waiting(), store.uploads[0].signal.aborted]).toEqual([[], true]);
  });
});

it('outlines the panel while a file is held over it', async () => {
  const { part } = await tray();
  const outlinedAfter = (type: string) => {
    const dataTransfer = transfer(pdf('a.pdf'));
    part('log').dispatchEvent(new DragEvent(type, { bubbles: true, dataTransfer }));
    return getComputedStyle(part('panel'), '::after').content !== 'none';
  };
  const events = ['dragover', 'dragleave', 'dragover', 'drop'];
  expect(events.map(outlinedAfter)).toEqual([true, false, true, false]);
});
