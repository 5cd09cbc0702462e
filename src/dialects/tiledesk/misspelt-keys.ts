import { isNear } from '../../model/near.js';
import type { Field } from '../field.js';

/** Long enough that a key one letter away is a typo, and not a key of the bot's own. */
const keys = ['buttons', 'attributes', 'metadata', 'senderFullname'];
const shortestTypo = Math.min(...keys.map(({ length }) => length)) - 1;

/** Reports a misspelt key of a message, whose content would otherwise vanish without a word. */
export function reportMisspeltKeys(payload: Field): void {
  for (const key of payload.keys) {
    if (key.length < shortestTypo) continue;
    // The dialect reads `sender_fullname` too.
    const word = key.toLowerCase().replace('_', '');
    const meant = keys.find(
      (each) => word !== each.toLowerCase() && isNear(each.toLowerCase(), word),
    );
    if (!meant || !payload.get(key).present || payload.get(meant).present) continue;
    payload.get(key).report(`not a known key, so it is ignored; did you mean ${meant}?`);
  }
}
