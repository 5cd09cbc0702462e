import type { CSSProperties, ReactNode } from 'react';
import { attributeNames } from '../attribute-names.js';
import type { TesseraSettings } from '../attributes.js';
import { attributeOf } from '../letter-case.js';
import type { TesseraEvents } from '../public-types.js';
import type { ReactRenderers } from './renderers.js';

type SettingProps = {
  [Name in Exclude<keyof TesseraSettings, 'renderers'>]?: TesseraSettings[Name] | undefined;
};

type EventProps = {
  [
    Type in keyof TesseraEvents as Type extends `tessera-${infer Name}`
      ? `on${Capitalize<Name>}`
      : never
  ]?: ((detail: TesseraEvents[Type]) => void) | undefined;
};

/** Each property of the element, and for each event a listener that is given its `detail`. */
export interface TesseraChatProps extends SettingProps, EventProps {
  /** React components, by the `type` of the payload that they draw or by `tool:NAME`. */
  renderers?: ReactRenderers | undefined;
  id?: string | undefined;
  className?: string | undefined;
  style?: CSSProperties | (CSSProperties & Record<`--${string}`, string | number>) | undefined;
  /** Elements with a `slot` attribute. */
  children?: ReactNode;
}

/** By the type of their event. */
export type Listeners = Record<string, (detail: unknown) => void>;

interface SplitProps {
  readonly settings: Record<string, unknown>;
  readonly listeners: Listeners;
  /** What React itself writes on the element, such as `id` and `style`. */
  readonly others: Record<string, unknown>;
}

export function splitProps(props: object): SplitProps {
  const split: SplitProps = { settings: {}, listeners: {}, others: {} };
  for (const [name, value] of Object.entries(props) as [string, unknown][]) {
    if (attributeNames.includes(attributeOf(name))) split.settings[name] = value;
    else if (!/^on[A-Z]/.test(name)) split.others[name] = value;
    else if (value) split.listeners[`tessera${attributeOf(name.slice(2))}`] = value as () => void;
  }
  return split;
}

/** Either may hold a secret, and a server's HTML may be cached for other visitors. */
const neverInHtml = ['token', 'headers'];

/** The settings that HTML can carry. */
export function attributesOf(settings: Record<string, unknown>): Record<string, string> {
  const attributes: Record<string, string> = {};
  for (const [name, value] of Object.entries(settings)) {
    if (neverInHtml.includes(name) || (name === 'open' && !value)) continue;
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
      attributes[attributeOf(name)] = `${value}`;
    }
  }
  return attributes;
}
