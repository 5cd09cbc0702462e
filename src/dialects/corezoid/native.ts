import type { ChatEvent } from '../../model/events.js';
import type { Problem } from '../../model/fault.js';
import { apple } from '../apple/index.js';
import { entryOf } from '../common/platform.js';
import type { Dialect } from '../dialect.js';
import { Field } from '../field.js';
import { checkingKeys } from '../misspelt-keys.js';
import { messenger } from '../messenger/index.js';
import { telegram } from '../telegram/index.js';
import { viber } from '../viber/index.js';

/** Rewrites a stored attachment, whose buttons or items are `list`, as its messenger takes it. */
type Rewrite = (list: unknown, stored: Field) => object;

const whole = (stored: Field): object => ({ ...(stored.value as object) });

const template = (payload: object): object => ({ attachment: { type: 'template', payload } });

const markup =
  (key: string): Rewrite =>
  (list, stored) => ({ reply_markup: { ...whole(stored), [key]: list } });

const listPicker: Rewrite = (list, stored) => {
  const items: unknown[] = [list].flat();
  // A section holds only so many items, so a longer list continues in untitled ones.
  const sections = Array.from({ length: Math.ceil(items.length / 100) }, (_, at) => ({
    title: at ? undefined : stored.get('title').value,
    items: items.slice(at * 100, at * 100 + 100),
  }));
  return {
    receivedMessage: stored.get('receivedMessage').value,
    images: stored.get('images').value,
    listPicker: { multipleSelection: stored.get('multipleSelection').value, sections },
  };
};

const buttons: Rewrite = (list) => template({ template_type: 'button', buttons: list });

const formats: Record<string, { dialect: Dialect; types: Record<string, Rewrite> }> = {
  facebook: {
    dialect: messenger,
    types: {
      quick_replies: (list) => ({ quick_replies: list }),
      carousel: (elements, stored) =>
        template({ ...whole(stored), template_type: 'generic', elements }),
      button: buttons,
      buttons,
    },
  },
  telegram: {
    dialect: telegram,
    types: { inline_keyboard: markup('inline_keyboard'), keyboard: markup('keyboard') },
  },
  viber: {
    dialect: viber,
    types: {
      keyboard: (list, stored) => ({ keyboard: { ...whole(stored), Buttons: list } }),
      carousel: (list, stored) => ({
        rich_media: {
          ButtonsGroupColumns: stored.get('carouselColumns').value,
          ButtonsGroupRows: stored.get('carouselRows').value,
          Buttons: list,
        },
      }),
    },
  },
  abc: { dialect: apple, types: { text_list_picker: listPicker, list_picker: listPicker } },
};

/** Decodes with the messenger's own dialect. A type that Corezoid does not wrap is native already. */
export function decodeStored(format: string | undefined, stored: Field, list: Field): ChatEvent[] {
  const known = entryOf(formats, format);
  if (!known) return [];
  const rewrite = entryOf(known.types, stored.get('type').word());
  if (!rewrite) {
    const bare = format === 'facebook' && stored.get('payload').present;
    const native = bare ? new Field({ attachment: stored.value }, stored.problems) : stored;
    return [...known.dialect.decode(native, {}).events];
  }
  const problems: Problem[] = [];
  const native = new Field(rewrite(list.value, stored), problems);
  const { events } = checkingKeys(native, () => known.dialect.decode(native, {}));
  for (const { path, message } of problems) {
    const within = path.replace(/^(listPicker\.sections\[\d+\])?[^[]*/, '');
    new Field(undefined, stored.problems, within ? list.path + within : stored.path).report(
      message,
    );
  }
  return [...events];
}
