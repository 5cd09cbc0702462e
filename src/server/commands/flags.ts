import { parseArgs } from 'node:util';
import { ConfigError, spellingOf } from '../config-keys.js';

/** A command line. Each flag is taken once, in any spelling, and those that remain are mistakes. */
export class Flags {
  /** The arguments that belong to no flag. */
  readonly words: string[] = [];
  private readonly given = new Map<string, { rawName: string; values: string[] }>();

  constructor(
    args: readonly string[],
    private readonly command: string,
  ) {
    // Which flags exist depends on --bot, so any flag that a value follows is declared to take one.
    const valued = args.filter(
      (arg, at) => arg.startsWith('--') && args[at + 1]?.startsWith('--') === false,
    );
    const options = Object.fromEntries(
      valued.map((arg) => [arg.slice(2), { type: 'string' } as const]),
    );
    const { tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
    for (const token of tokens) {
      if (token.kind === 'positional') this.words.push(token.value);
      if (token.kind !== 'option') continue;
      const { name, rawName, value = '' } = token;
      if (!rawName.startsWith('--')) throw this.mistake(rawName, 'not a flag');
      const values = [...(this.given.get(spellingOf(name))?.values ?? []), value];
      this.given.set(spellingOf(name), { rawName, values });
    }
  }

  /** The flags that are not taken yet, as they were written. */
  get remaining(): string[] {
    return [...this.given.values()].map(({ rawName }) => rawName);
  }

  /** One value for each time that the flag was given, and `''` where it had none. */
  take(name: string): string[] | undefined {
    const values = this.given.get(spellingOf(name))?.values;
    this.given.delete(spellingOf(name));
    return values;
  }

  mistake(argument: string, problem: string): ConfigError {
    return new ConfigError(argument, `${problem}; see tessera-chat ${this.command} --help`);
  }
}

export const asksForHelp = (args: readonly string[]): boolean =>
  args.includes('--help') || args.includes('-h');
