import { test as base, expect } from '@playwright/test';
import { startSite, type Site } from './site.js';

/** Gives a test its own site, and fails it on any uncaught error in its pages. */
export const test = base.extend<{ site: Site }>({
  site: async ({ context }, use) => {
    const errors: string[] = [];
    context.on('weberror', (error) => errors.push(String(error.error().stack)));
    const site = await startSite();
    await use(site);
    await site.close();
    expect(errors).toEqual([]);
  },
});

export { expect };
