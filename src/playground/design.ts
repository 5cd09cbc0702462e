import { controls, type ControlName } from './controls.js';

/** What is in each of the designer's controls, valid or not. */
export type Design = Readonly<Record<ControlName, string>>;

export const designKeys = Object.keys(controls) as ControlName[];

export const defaultDesign = Object.fromEntries(
  designKeys.map((key) => [key, controls[key].initial ?? '']),
) as Design;

const isSet = (design: Design, key: ControlName): boolean =>
  ![defaultDesign[key], ''].includes(design[key].trim());

/** The settings that differ from the widget's own defaults. */
export const changesIn = (design: Design): Partial<Design> =>
  Object.fromEntries(
    designKeys.filter((key) => isSet(design, key)).map((key) => [key, design[key]]),
  );

/** Whether the control has any effect in the design's mode. */
export const applies = (design: Design, key: ControlName): boolean =>
  !controls[key].bubbleOnly || design.mode !== 'inline';

/** Why the value of this control is left out of the preview and the tag, if it is. */
export function errorIn(design: Design, key: ControlName): string | undefined {
  if (!isSet(design, key) || !applies(design, key)) return undefined;
  const control = controls[key];
  // A link may hold any text.
  const isUnknown = control.options && !Object.hasOwn(control.options(), design[key]);
  return isUnknown ? 'Choose one of these.' : control.error?.(design[key]);
}

export function attributesOf(design: Design): Record<string, string> {
  const valid = designKeys.filter(
    (key) => isSet(design, key) && applies(design, key) && !errorIn(design, key),
  );
  return Object.fromEntries(
    valid.flatMap((key) =>
      Object.entries(controls[key].attributes?.(design[key]) ?? { [key]: design[key] }),
    ),
  );
}

/** Whether a widget has to start again to show the new design. */
export const needsRestart = (before: Design, after: Design): boolean =>
  designKeys.some((key) => controls[key].restarts && before[key] !== after[key]);
