import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';

type Holder = Record<string, unknown> | unknown[];

const isHolder = (value: unknown): value is Holder => typeof value === 'object' && value !== null;

/** The object or array that a JSON Pointer ends in, and the key within it. */
function locate(root: Holder, pointer: unknown): [Holder, string] {
  if (typeof pointer !== 'string' || !/^(\/|$)/.test(pointer)) throw new Error('a path is missing');
  const keys = `value${pointer}`
    .split('/')
    .map((key) => key.replace(/~1/g, '/').replace(/~0/g, '~'));
  const last = keys.pop() ?? '';
  let holder: unknown = root;
  for (const key of keys) {
    holder = isHolder(holder) && Object.hasOwn(holder, key) ? Reflect.get(holder, key) : undefined;
  }
  if (!isHolder(holder) || last === '__proto__') throw new Error(`${pointer} leads nowhere`);
  return [holder, last];
}

function get(root: Holder, pointer: unknown, remove?: boolean): unknown {
  const [holder, key] = locate(root, pointer);
  if (!Object.prototype.propertyIsEnumerable.call(holder, key)) {
    throw new Error(`${pointer as string} leads nowhere`);
  }
  const value: unknown = Reflect.get(holder, key);
  if (remove && Array.isArray(holder)) holder.splice(Number(key), 1);
  else if (remove) Reflect.deleteProperty(holder, key);
  return value;
}

function add(root: Holder, pointer: unknown, value: unknown): void {
  const [holder, key] = locate(root, pointer);
  if (!Array.isArray(holder)) return void (holder[key] = value);
  const at = key === '-' ? holder.length : /^\d+$/.test(key) ? Number(key) : NaN;
  if (!(at <= holder.length)) throw new Error(`${pointer as string} leads nowhere`);
  holder.splice(at, 0, value);
}

/**
 * Applies a JSON Patch (RFC 6902) in place, and returns the root. It throws at an operation that
 * does not fit. `test` is skipped, since the agent that sends it owns the state.
 */
export function applyPatch(value: unknown, operations: readonly unknown[]): unknown {
  const root = { value };
  for (const operation of operations) {
    const {
      op,
      path,
      from,
      value: given,
    } = isRecord(operation) ? operation : ({} as Record<string, unknown>);
    if (op === 'remove' || op === 'replace') get(root, path, true);
    if (op === 'add' || op === 'replace') add(root, path, given);
    if (op === 'move') add(root, path, get(root, from, true));
    if (op === 'copy') {
      const json = JSON.stringify(get(root, from));
      // Copying a value into itself doubles it, so a short patch could fill the memory.
      if (json.length > limits.textChars) throw new Error(`${from as string} is too large to copy`);
      add(root, path, JSON.parse(json));
    }
  }
  return root.value;
}
