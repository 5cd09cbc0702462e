export const attributes = (
  'endpoint adapter mode open heading subheading greeting teaser avatar lang theme color position ' +
  'offset-x offset-y launcher storage history-days history-limit start microlanguage link-target ' +
  'sound strings pre-chat page-context headers credentials upload-url accept max-file-size voice ' +
  'media-origins map-tiles map-credit project model bot auth identity issuer domain'
).split(' ');

/** These take functions, so they have no attribute. */
export const properties = ['token', 'renderers', 'resource'];

/**
 * Makes `name` a property. Text, numbers and booleans go to the attribute; objects and functions,
 * which an attribute cannot hold, go to `valuesOf`.
 */
export function reflect<Host extends HTMLElement>(
  prototype: Host,
  name: string,
  valuesOf: (element: Host) => Record<string, unknown>,
  changed: (element: Host) => void,
): void {
  const key = name.replace(/-./g, (dash) => dash.charAt(1).toUpperCase());
  Object.defineProperty(prototype, key, {
    get(this: Host) {
      const value = valuesOf(this)[name] ?? this.getAttribute(name);
      return name === 'open' ? value !== null && !/^(false|off|0)$/i.test(value as string) : value;
    },
    set(this: Host, value: string | number | boolean | object | null | undefined) {
      const held = Object(value) === value || properties.includes(name);
      valuesOf(this)[name] = held ? value : undefined;
      if (held || (name === 'open' ? !value : (value ?? null) === null)) this.removeAttribute(name);
      else this.setAttribute(name, name === 'open' ? '' : (value as string));
      changed(this);
    },
  });
}
