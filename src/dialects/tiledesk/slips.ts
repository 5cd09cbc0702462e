import { isRecord } from '../../model/json.js';
import { isNear } from '../../model/near.js';
import type { Field } from '../field.js';

/** Long enough that a key one letter away is a slip, and not a key of the bot's own. */
const keys = ['buttons', 'attributes', 'metadata', 'senderFullname'];

/** Reports a misspelt key of a message, whose content would otherwise vanish without a word. */
export function reportSlips(payload: Field): void {
  if (!isRecord(payload.value)) return;
  for (const key of Object.keys(payload.value)) {
    // The dialect reads `sender_fullname` too.
    const word = key.toLowerCase().replace('_', '');
    const meant = keys.find(
      (each) => word !== each.toLowerCase() && isNear(each.toLowerCase(), word),
    );
    if (!meant || !payload.get(key).present || payload.get(meant).present) continue;
    payload.get(key).report(`not a known key, so it is ignored; did you mean ${meant}?`);
  }
}
