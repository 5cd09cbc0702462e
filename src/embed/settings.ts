import { attributes, type SettingName, type SettingValue } from './attributes.js';
import { attributeOf, propertyOf } from './letter-case.js';

/** Reads the owner's settings as people write them, and names each one that makes no sense. */
export class Settings {
  /** Every attribute's name. */
  readonly names = Object.keys(attributes).map(attributeOf);

  constructor(
    readonly host: Element,
    readonly complain: (message: string) => void,
  ) {}

  /** The setting as its entry in the table of attributes reads it. */
  get<Name extends SettingName>(property: Name): SettingValue<Name> {
    const name = attributeOf(property);
    return attributes[property]({
      name,
      value: this.raw(name),
      text: this.text(name),
      refuse: (expected) => this.refuse(name, expected),
    }) as SettingValue<Name>;
  }

  /** Reads every setting, so that each one that makes no sense is named. */
  check(): void {
    for (const property of Object.keys(attributes)) this.get(property as SettingName);
  }

  raw(name: string): unknown {
    // An adapter may read attributes that have no property.
    const value: unknown = Reflect.get(this.host, propertyOf(name));
    return value ?? this.host.getAttribute(name) ?? undefined;
  }

  text(name: string): string | undefined {
    const value = this.raw(name);
    return (typeof value === 'string' && value.trim()) || undefined;
  }

  /** Calls the setting if it is a function. */
  async resolve(name: string, ...parameters: unknown[]): Promise<unknown> {
    const value = this.raw(name);
    return typeof value === 'function'
      ? await (value as (...parameters: unknown[]) => unknown)(...parameters)
      : value;
  }

  refuse(name: string, expected: string): undefined {
    // Headers may hold a secret, so their value stays out of the console.
    const value = name === 'headers' ? '' : `="${this.text(name)}"`;
    this.complain(`${name}${value} is ignored; expected: ${expected}`);
  }
}
