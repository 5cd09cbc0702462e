const sizedFor = new WeakMap<Element, string>();

/** Makes a field as tall as its text, for browsers without `field-sizing`. */
export function fitHeight(field: HTMLElement & { value: string }): void {
  const { value, style } = field;
  if (value === (sizedFor.get(field) ?? '')) return;
  // The margin holds the field's place while it is measured, or the log above would scroll.
  style.cssText = `margin-top:${field.offsetHeight}px`;
  style.cssText = value && `height:${field.scrollHeight}px`;
  // A closed panel has nothing to measure.
  if (field.offsetHeight) sizedFor.set(field, value);
}
