/** Whether an attribute says no. A framework may write out `null` and `undefined`. */
export const isOff = (value: unknown): boolean =>
  /^\s*(off|no|none|false|0|null|undefined)\s*$/i.test(value as string);
