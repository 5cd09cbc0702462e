import type { UploadOptions } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import type { Tab } from './role.js';

const POLL_MS = 250;
const POLLS = 40;

/** An upload needs the connection, so the tab takes it over once no reply is on its way. */
export async function upload(tab: Tab, file: File, options: UploadOptions): Promise<string> {
  const { screen, deps } = tab;
  await screen.ready;
  for (let waits = 0; !tab.role?.keeper; waits++) {
    options.signal.throwIfAborted();
    if (tab.closed) throw new DOMException('The chat is closed', 'AbortError');
    const { typing, messages } = screen.chat;
    if (waits > POLLS || !(typing || messages.at(-1)?.streaming)) tab.elect(tab.role?.leader);
    await tab.election;
    if (!tab.role?.keeper) await new Promise<void>((resolve) => deps.after(POLL_MS, resolve));
  }
  const { link } = tab.role.keeper.engine;
  await link.connect();
  if (link.adapter?.upload) return link.adapter.upload(file, options);
  throw new Fault('unreachable', 'There is no connection that takes uploads');
}
