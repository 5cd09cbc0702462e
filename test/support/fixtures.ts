import { chatOn, expect, test as base } from '../../src/testing/index.js';
import { htmlPage, startSite, tag, type Site } from './site.js';

interface PageOptions {
  /** Markup before the tag. */
  body?: string;
  head?: string;
  lang?: string;
  headers?: Record<string, string>;
}

/** Opens a page with the script tag and resolves to its URL. `bot` answers unless told otherwise. */
type Load = (attributes?: Record<string, string>, options?: PageOptions) => Promise<string>;

export const test = base.extend<{ site: Site; load: Load }>({
  /** Gives a test its own site, and fails it on any uncaught error in its pages. */
  site: async ({ context }, use) => {
    const errors: string[] = [];
    context.on('weberror', (error) => errors.push(String(error.error().stack)));
    const site = await startSite();
    await use(site);
    await site.close();
    expect(errors).toEqual([]);
  },
  load: ({ page, site, bot }, use) =>
    use(async (attributes = {}, { body = '', headers, ...options } = {}) => {
      const endpoint = attributes.endpoint ?? (await bot.listen(`${site.url}/bot`));
      const markup = htmlPage(body + tag({ ...attributes, endpoint }), options);
      const url = site.serve('/', markup, headers);
      await page.goto(url);
      return url;
    }),
});

export { chatOn, expect };
