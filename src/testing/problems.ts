import type { ConsoleMessage, Page } from '@playwright/test';

const prefix = 'Tessera: ';
const watched = new WeakMap<Page, () => Promise<string[]>>();

/**
 * Collects what the widget tells its owner. It reads the console, which unlike the `tessera-error`
 * event needs no script in the page and outlives a reload.
 */
export function watchProblems(page: Page): () => Promise<string[]> {
  const known = watched.get(page);
  if (known) return known;
  const found = new Set<string>();
  const note = (message: ConsoleMessage): void => {
    const text = message.text();
    if (message.type() === 'warning' && text.startsWith(prefix))
      found.add(text.slice(prefix.length));
  };
  page.on('console', note);
  const problems = async (): Promise<string[]> => {
    // The answer comes after every line that the page has logged so far.
    await page.evaluate('0').catch(() => undefined);
    // These include lines from before the watch began. Playwright has kept them since 1.56.
    (await page.consoleMessages?.().catch(() => []))?.forEach(note);
    return [...found];
  };
  watched.set(page, problems);
  return problems;
}

export const formatProblems = (problems: readonly string[]): string =>
  `Problems:\n${problems.map((problem) => `  ${problem}`).join('\n') || '  (none)'}`;
