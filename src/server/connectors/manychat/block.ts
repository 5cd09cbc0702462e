import { createHmac } from 'node:crypto';
import { jsonOf } from '../../../dialects/common/platform.js';
import type { Field } from '../../../dialects/field.js';
import type { Json, JsonObject } from '../../../model/json.js';
import { limits } from '../../../model/limits.js';

/** A block's content in two parts: what the browser gets, and the buttons behind its refs. */
export interface Split {
  readonly content: JsonObject;
  readonly buttons: ReadonlyMap<string, JsonObject>;
}

function pick(field: Field, keys: readonly string[]): JsonObject {
  return Object.fromEntries(keys.map((key) => [key, jsonOf(field.get(key))]));
}

/** For each type of button: the keys that the browser may have, and one that the relay acts on. */
const types = new Map<string | undefined, { shown: string[]; needs?: string }>([
  ['url', { shown: ['url', 'webview_size'], needs: 'actions' }],
  ['call', { shown: ['phone'] }],
  ['node', { shown: ['target'], needs: 'target' }],
  ['flow', { shown: ['target'], needs: 'target' }],
  ['content', { shown: ['target'], needs: 'target' }],
  ['buy', { shown: [], needs: 'product' }],
  ['dynamic_block_callback', { shown: [], needs: 'url' }],
]);

/**
 * Copies only the keys that are known to be for the visitor, so that no spelling or nesting can
 * carry a callback's URL or headers out. A ref is a keyed hash: the same button always gets the
 * same one, and it tells nothing of what it stands for.
 */
export function splitContent(content: Field, salt: string): Split {
  const buttons = new Map<string, JsonObject>();

  function button(field: Field): JsonObject {
    const { shown = [], needs } = types.get(field.get('type').word()) ?? {};
    const face = pick(field, ['type', 'caption', ...shown]);
    const needed = needs && field.get(needs);
    if (!needed || !(needs === 'actions' ? needed.items().length : needed.present)) return face;
    const hash = createHmac('sha256', salt).update(JSON.stringify(field.value));
    const ref = hash.digest('base64url').slice(0, 22);
    buttons.set(ref, field.value as JsonObject);
    return { ...face, ref };
  }

  const each = (list: Field, copy: (item: Field) => JsonObject, most?: number): Json | undefined =>
    list.present ? list.items(most).map((item) => copy(item.object())) : undefined;

  const element = (field: Field): JsonObject => ({
    ...pick(field, ['title', 'subtitle', 'image_url', 'action_url']),
    buttons: each(field.get('buttons'), button, limits.buttons),
  });

  function message(field: Field): JsonObject {
    const isMedia = /^(image|video|audio|file)$/.test(field.get('type').word() ?? '');
    return {
      ...pick(field, ['type', isMedia ? 'url' : 'text', 'image_aspect_ratio', 'top_element_style']),
      elements: each(field.get('elements'), element),
      buttons: each(field.get('buttons'), button, limits.buttons),
    };
  }

  return {
    content: {
      messages: each(content.get('messages'), message, limits.buttons),
      quick_replies: each(content.get('quick_replies'), button, limits.buttons),
    },
    buttons,
  };
}
