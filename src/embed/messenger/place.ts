import { attempt } from '../../model/attempt.js';
import { isRecord, parseJson } from '../../model/json.js';
import { screenNames, type Screen } from '../../ui/home/navigation.js';

/** Where a tab is in the messenger, so that its next page opens there. */
export interface TabPlace {
  readonly screens: readonly Screen[];
  /** The current conversation. */
  readonly id: string;
}

export function readPlace(key: string): TabPlace | undefined {
  const place = parseJson(attempt(() => sessionStorage.getItem(key)) ?? '');
  if (!isRecord(place) || typeof place.id !== 'string') return undefined;
  const stored = [place.screens].flat();
  return { id: place.id, screens: screenNames.filter((name) => stored.includes(name)) };
}

/** Without a place, it is forgotten. */
export function writePlace(key: string, place?: TabPlace): void {
  attempt(() =>
    place ? sessionStorage.setItem(key, JSON.stringify(place)) : sessionStorage.removeItem(key),
  );
}
