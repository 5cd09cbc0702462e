import type { Page } from '@playwright/test';
import { htmlPage, tag } from '../support/site.js';
import { addressOf, expect, test as base } from './fixtures.js';
import { createProject } from './stack/tiledesk-project.js';

export type Project = Awaited<ReturnType<typeof createProject>>;

interface Pages {
  /** The URL of a page with the script tag. `window.token` is its visitor's token. */
  withTag(attributes?: Record<string, string>, token?: string): string;
  /** The URL of a page written for the vendor's widget. `script` runs before `launch.js`. */
  withLaunch(settings?: object, script?: string, endpoint?: string): string;
}

interface Fixtures {
  project: Project;
  pages: Pages;
  /** The agent's side of the conversation that the test's page opened last. */
  agent(): Promise<ReturnType<Project['conversation']>>;
}

function watchConversations(page: Page) {
  const ids: string[] = [];
  page.on('request', (request) => {
    const [id] = /support-group-[\w-]+/.exec(request.url() + (request.postData() ?? '')) ?? [];
    if (id) ids.push(id);
  });
  return ids;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern
  project: async ({}, use) => use(await createProject(addressOf('TILEDESK_URL'))),
  pages: ({ site, project }, use) => {
    const url = addressOf('TILEDESK_URL');
    let count = 0;
    const serve = (body: string) => site.serve(`/page-${++count}`, htmlPage(body));
    return use({
      withTag(attributes, token) {
        const all = { adapter: 'tiledesk', project: project.id, endpoint: url, ...attributes };
        const markup = Object.entries(all).map(([name, value]) => `${name}="${value}"`);
        return serve(`<tessera-chat ${markup.join(' ')}></tessera-chat>
          <script>
            window.token = ${JSON.stringify(token)};
            document.querySelector('tessera-chat').token = () => window.token;
          </script>${tag()}`);
      },
      withLaunch: (settings, script = '', endpoint = url) =>
        serve(`<script>
            window.tiledeskSettings = ${JSON.stringify({ projectid: project.id, ...settings })};
            window.Tiledesk = (...call) => Tiledesk.q.push(call);
            Tiledesk.q = [];
            ${script}
          </script><script src="/tessera/launch.js?endpoint=${endpoint}" async></script>`),
    });
  },
  agent: ({ page, project }, use) => {
    const ids = watchConversations(page);
    return use(async () => {
      await expect.poll(() => ids.length).toBeGreaterThan(0);
      return project.conversation(ids.at(-1));
    });
  },
});
