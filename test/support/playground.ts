import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { chatOn, expect, test as base } from './fixtures.js';

export function playgroundOn(page: Page) {
  const editor = page.getByRole('textbox', { name: 'Payload' });
  return {
    editor,
    chat: chatOn(page.frameLocator('iframe[title=Preview]').locator('tessera-chat')),
    designed: chatOn(page.frameLocator('iframe[title$=design]').locator('tessera-chat')),
    verdict: page.locator('.verdict'),
    wire: page.getByRole('list', { name: 'Frames' }).getByRole('listitem'),
    press: (name: string) => page.getByRole('button', { name, exact: true }).click(),
    choose: (name: string) => page.getByRole('radio', { name, exact: true }).check(),
    async paste(text: string) {
      await editor.press('ControlOrMeta+a');
      await page.keyboard.insertText(text);
    },
  };
}

/** The built folder on a plain file host, under a path of its own. */
export const test = base.extend<{ tool: ReturnType<typeof playgroundOn> }>({
  viewport: { width: 1400, height: 900 },
  tool: async ({ page, site }, use) => {
    await page.goto(`${site.url}/tessera/playground/index.html`);
    const tool = playgroundOn(page);
    await tool.chat.reply('Welcome to Fernhill');
    await use(tool);
  },
});

/** The widget in the frame has accessibility tests of its own. */
export async function violations(page: Page) {
  const { violations, passes } = await new AxeBuilder({ page }).exclude('iframe').analyze();
  expect(passes.map(({ id }) => id)).toContain('color-contrast');
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
