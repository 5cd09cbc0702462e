import type { Json } from '../../model/json.js';
import { collect, entryOf, jsonOf, unknownType } from '../common/platform.js';
import type { Field } from '../field.js';
import { required } from '../parts.js';

/** A tag is on when its value is `true`. A field whose value is `null` is unset. */
export interface Change {
  readonly of: 'tag' | 'field';
  readonly name: string;
  readonly value: Json;
}

const actions: Record<string, { of: Change['of']; value?: Json }> = {
  add_tag: { of: 'tag', value: true },
  remove_tag: { of: 'tag', value: false },
  set_field_value: { of: 'field' },
  unset_field_value: { of: 'field', value: null },
};

function readAction(action: Field): Change | undefined {
  const known = entryOf(actions, action.get('action').word());
  if (!known) return unknownType(action.get('action'), actions, 'this action');
  const name = required(action.get(`${known.of}_name`), 'this action');
  const value = known.value === undefined ? (jsonOf(action.get('value')) ?? null) : known.value;
  return name ? { of: known.of, name, value } : undefined;
}

export function readActions(list: readonly Field[]): Change[] {
  return collect(list, readAction);
}
