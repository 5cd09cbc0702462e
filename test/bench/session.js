import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import { launchOptions } from '../../scripts/browser.js';
import { serve } from './server.js';

/** Runs in the page before anything else: ways to look through shadow roots. */
function probes({ input, greeting }) {
  const within = (root) =>
    [...root.querySelectorAll('*')].flatMap((element) =>
      element.shadowRoot ? [element, ...within(element.shadowRoot)] : element,
    );
  const nodesIn = (node) =>
    [...node.childNodes, ...(node.shadowRoot ? [node.shadowRoot] : [])].reduce(
      (count, child) => count + nodesIn(child),
      1,
    );
  const visible = (element) =>
    element.checkVisibility() && element.getBoundingClientRect().height > 1;
  window.probe = {
    nodes: () => nodesIn(document),
    /** Whether the words are laid out, with an element that only Markdown would have made. */
    shows(words, drawn) {
      const all = within(document);
      const says = (element) => [...element.childNodes].some((node) => node.data?.includes(words));
      return (
        all.some((element) => says(element) && visible(element)) &&
        all.some((element) => element.matches(drawn))
      );
    },
  };
  /** Resolves to the time of the first frame in which `test` holds. */
  const firstFrame = (test) =>
    new Promise(function look(resolve) {
      if (test()) resolve(performance.now());
      else requestAnimationFrame(() => look(resolve));
    });
  const field = 'textarea:enabled, input[type=text]:enabled, [contenteditable=true]';
  const hasField = () => within(document).some((found) => found.matches(field) && visible(found));
  window.probe.times = Promise.all([
    input && firstFrame(hasField),
    greeting && firstFrame(() => window.probe.shows(greeting.last, 'strong')),
  ]);
}

/** What a measure may do with one widget in a browser of its own. */
async function drive(page, server, { slowdown = 1, input = true, network, greeting }) {
  const cdp = await page.context().newCDPSession(page);
  await cdp.send('Performance.enable', { timeDomain: 'threadTicks' });
  await cdp.send('Emulation.setCPUThrottlingRate', { rate: slowdown });
  if (network) {
    await cdp.send('Network.enable');
    await cdp.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: network.latencyMs,
      downloadThroughput: network.bitsPerSecond / 8,
      uploadThroughput: network.bitsPerSecond / 8,
    });
  }
  await page.addInitScript(probes, { input, greeting });

  /** Main-thread milliseconds so far, less what this script's own questions took. */
  async function cpu() {
    const { metrics } = await cdp.send('Performance.getMetrics');
    const read = (wanted) => metrics.find(({ name }) => name === wanted).value * 1000;
    return read('TaskDuration') - read('DevToolsCommandDuration');
  }

  /** Resolves to the CPU time at which the page came to rest. */
  async function rest() {
    for (let before = await cpu(); ;) {
      await sleep(250);
      const now = await cpu();
      if (now - before < 2) return now;
      before = now;
    }
  }

  await page.goto(server.url);
  const [usableMs, greetingMs] = await page.evaluate(() => window.probe.times);
  return {
    page,
    server,
    usableMs,
    greetingMs,
    /**
     * Calls the driver once for each argument, 100 ms apart, and resolves to the CPU time until the
     * page rests with `words` and an element `drawn` on show. A page that never does fails the run.
     */
    async cost(verb, args, { words, drawn = '*', after } = {}) {
      await page.evaluate((args) => void (window.args = args), args);
      let spent = 0;
      let start = await rest();
      await page.evaluate((verb) => {
        window.args.forEach((arg, index) =>
          setTimeout(() => window.driver[verb](arg), index * 100),
        );
      }, verb);
      await Promise.all([after, sleep(args.length * 100)]);
      for (let looks = 0; looks < 20; looks++) {
        spent += (await rest()) - start;
        if (
          !words ||
          (await page.evaluate((what) => window.probe.shows(...what), [words, drawn]))
        ) {
          return spent;
        }
        start = await cpu();
      }
      throw new Error(`The page never showed "${words}" with a <${drawn}>.`);
    },
  };
}

/** Resolves to what `measure` does, or to `undefined` once `capMs` have passed. */
export async function inSession(widget, options, capMs, measure) {
  const server = await serve(widget, options);
  const browser = await chromium.launch(launchOptions());
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    const measured = drive(page, server, options).then(measure);
    return await Promise.race([measured, sleep(capMs, undefined, { ref: false })]);
  } finally {
    await browser.close();
    server.close();
  }
}
