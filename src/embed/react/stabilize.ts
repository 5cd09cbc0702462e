type Callback = (this: unknown, ...parameters: unknown[]) => unknown;

/** The function that each wrapper calls. */
const latest = new WeakMap<object, Callback>();

function wrap(callback: Callback, previous: unknown): Callback {
  const wrapper =
    typeof previous === 'function'
      ? (previous as Callback)
      : function (this: unknown, ...parameters: unknown[]): unknown {
          return latest.get(wrapper)?.apply(this, parameters);
        };
  latest.set(wrapper, callback);
  return wrapper;
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);

/**
 * Props written inline are new objects at each render, and the element would take each for a
 * change: another `adapter` reconnects, and another `token` is another visitor's. This gives back
 * `previous`, its own last result, for equal data. A function becomes a lasting one that calls the latest.
 */
export function stabilize(value: unknown, previous: unknown): unknown {
  if (typeof value === 'function') return wrap(value as Callback, previous);
  if (!isPlain(value)) return value;
  const isList = Array.isArray(value);
  const before = isPlain(previous) && Array.isArray(previous) === isList ? previous : undefined;
  const known = new Map(Object.entries(before ?? {}));
  const entries = Object.entries(value).map(
    ([key, inner]) => [key, stabilize(inner, known.get(key))] as const,
  );
  const isSame = entries.every(
    ([key, inner]) => known.has(key) && Object.is(inner, known.get(key)),
  );
  if (before && isSame && entries.length === known.size) return before;
  return isList ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}
