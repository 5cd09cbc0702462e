// `tessera-chat play`. It is an entry of its own, since it alone of the commands needs Playwright.
import { mkdir } from 'node:fs/promises';
import { join, parse, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Browser, BrowserContextOptions, Page } from '@playwright/test';
import { causeOf } from '../model/json.js';
import { quickActor } from './actor.js';
import { createBot } from './bot.js';
import { createChat } from './chat.js';
import { humanActor, withoutPointer } from './human-actor.js';
import { launchBrowser } from './launch.js';
import { playScript, readScript, type Script } from './play.js';
import { formatProblems } from './problems.js';
import type { Step } from './script.js';

interface Options {
  readonly file: string;
  readonly url?: string;
  readonly out?: string;
  readonly browser?: string;
  readonly seconds: number;
  readonly video: boolean;
  readonly phone: boolean;
  readonly headed: boolean;
}

const screens = {
  desktop: { viewport: { width: 1280, height: 800 } },
  phone: {
    viewport: { width: 390, height: 780 },
    deviceScaleFactor: 2,
    isMobile: true,
    hasTouch: true,
  },
} satisfies Record<string, BrowserContextOptions>;

/** A bot's words end up in failures, and must not send the terminal control codes. */
const printable = (text: string): string =>
  stripVTControlCharacters(text).replace(/[^\P{Cc}\n]/gu, ' ');

/** A script that names no page starts at `url`, once its stand-in bot is set up. */
function withFirstVisit({ file, steps }: Script, url: string | undefined): Script {
  const at = steps.findIndex(({ name }) => name !== 'listen' && name !== 'answer');
  const first = steps[at];
  const visit: Step | undefined = url
    ? { name: 'visit', value: url, line: first?.line ?? 1 }
    : undefined;
  if (first?.name !== 'visit' && visit)
    return { file, steps: steps.toSpliced(Math.max(at, 0), 0, visit) };
  const needsUrl = steps.some((step) => step.name === 'visit' && !URL.canParse(step.value));
  if (!url && (first?.name !== 'visit' || needsUrl))
    throw new Error('Say which site to play it on, with --url.');
  return { file, steps };
}

async function playOn(page: Page, script: Script, folder: string, options: Options): Promise<void> {
  const timeout = options.seconds * 1000;
  const actor = options.video ? await humanActor(page) : quickActor;
  const chat = createChat(page.locator('tessera-chat').first(), { actor, timeout });
  page.setDefaultTimeout(timeout);
  await playScript(script, {
    page,
    chat,
    bot: createBot(page.context(), timeout),
    screenshot: (_name, fileName) =>
      withoutPointer(page, async () => {
        await page.screenshot({ path: join(folder, fileName), animations: 'disabled' });
        console.log(`      ${join(folder, fileName)}`);
      }),
    runStep(title, line, body) {
      console.log(printable(`${String(line).padStart(4)}  ${title}`));
      return body();
    },
  });
  // The last frame of a video stays long enough to be seen.
  await actor.read('');
  const problems = await chat.problems();
  if (problems.length) console.error(printable(`\n${formatProblems(problems)}`));
}

async function openPage(browser: Browser, folder: string, options: Options): Promise<Page> {
  const screen = screens[options.phone ? 'phone' : 'desktop'];
  if (options.video) await mkdir(folder, { recursive: true });
  const recordVideo = options.video ? { dir: folder, size: screen.viewport } : undefined;
  const context = await browser.newContext({ ...screen, baseURL: options.url, recordVideo });
  return context.newPage().catch((error: unknown) => {
    if (!/ffmpeg/.test(causeOf(error))) throw error;
    throw new Error(
      'A video needs the recorder of Playwright. Run "npx playwright install ffmpeg".',
    );
  });
}

/** Resolves to the exit code: 0 when every step passed, 1 when one failed, 2 when none could run. */
export async function play(options: Options): Promise<number> {
  const { name } = parse(options.file);
  const folder = options.out ?? `${name}-results`;
  let browser: Browser | undefined;
  try {
    const script = withFirstVisit(await readScript(resolve(options.file)), options.url);
    browser = await launchBrowser(options.browser, options.headed);
    const page = await openPage(browser, folder, options);
    const failure = await playOn(page, script, folder, options).catch(causeOf);
    if (failure) {
      const path = join(folder, 'failure.png');
      const picture = await page.screenshot({ path }).then(
        () => `\n\nThe page is in ${path}`,
        () => '',
      );
      console.error(printable(`\n${failure}${picture}`));
    }
    await page.context().close();
    const video = page.video();
    if (video) {
      const path = join(folder, `${name}.webm`);
      await video.saveAs(path);
      await video.delete();
      console.log(`The video is ${path}`);
    }
    if (!failure) console.log('Every step passed.');
    return failure ? 1 : 0;
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).path === resolve(options.file);
    console.error(printable(isMissing ? `${options.file}: no such file` : causeOf(error)));
    return 2;
  } finally {
    await browser?.close();
  }
}
