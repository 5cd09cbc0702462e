// Signing out must work before the panel's code has loaded, so the loader includes this file.
import { attempt } from '../../model/attempt.js';
import type { Visitor } from '../../model/message.js';
import { FORMAT } from './types.js';

export const databaseName = (key: string): string => `tessera:${key}`;

/** Begins every Web Storage key of one widget's conversations, and names their channel. */
export const keyPrefix = (key: string): string => `tessera:${FORMAT}:${encodeURIComponent(key)}:`;

/** Holds the time of a sign-out on a page that had no widget to say which conversation is meant. */
export const ALL_SIGNED_OUT = `tessera:${FORMAT}:signed-out`;

const timeIn = (name: string): number => attempt(() => Number(localStorage.getItem(name))) || 0;

/** The time of the last sign-out in any tab, or 0. What was stored before it is never shown. */
export const lastSignOut = (key: string): number =>
  Math.max(timeIn(`${keyPrefix(key)}signed-out`), timeIn(ALL_SIGNED_OUT));

/** A sign-out in the future means that the clock was set back, and then times prove nothing. */
export function signedOutSince(key: string, time: number): boolean {
  const epoch = lastSignOut(key);
  return time < epoch && epoch <= Date.now();
}

/** The id and email that the page gave for the stored conversation. May throw. */
export const ownerOf = (key: string, area: Storage): Visitor =>
  JSON.parse(area.getItem(`${keyPrefix(key)}owner`) ?? '{}') as Visitor;

/**
 * Deletes what is stored and tells the other tabs, without waiting for anything. Returns the time of
 * this sign-out, which is always later than `after`. With `remember`, that time is stored for the
 * tabs that are not listening now.
 */
export function signOut(key: string, remember: boolean, after = 0): number {
  const prefix = keyPrefix(key);
  const epoch = Math.max(Date.now(), lastSignOut(key) + 1, after + 1);
  for (const area of ['localStorage', 'sessionStorage'] as const) {
    attempt(() => {
      for (const name of Object.keys(window[area])) {
        if (name.startsWith(prefix)) window[area].removeItem(name);
      }
    });
  }
  if (remember) attempt(() => localStorage.setItem(`${prefix}signed-out`, String(epoch)));
  // Deleting needs no room, so it also works when storage is full.
  attempt(() => indexedDB.deleteDatabase(databaseName(key)));
  attempt(() => {
    const channel = new BroadcastChannel(prefix);
    // `elected` makes a tab of the first release look at storage again.
    channel.postMessage({ signedOut: epoch, elected: true });
    channel.close();
  });
  return epoch;
}
