import { test as base } from '../support/fixtures.js';

export { chatOn, expect } from '../support/fixtures.js';

/** The address that run.js passes on for a server that it has started. */
export function addressOf(variable: string) {
  const url = process.env[variable];
  if (!url) throw new Error(`${variable} is not set. Run these tests with "npm run test:real".`);
  return url;
}

export const test = base.extend<{ warnings: string[] }>({
  /** What the widget has told the owner in the console. */
  warnings: ({ context }, use) => {
    const warnings: string[] = [];
    context.on(
      'console',
      (line) => line.text().startsWith('Tessera') && warnings.push(line.text()),
    );
    return use(warnings);
  },
});
