import { existsSync } from 'node:fs';
import { chromium } from 'playwright';
import { fail, findOnPath, installSystemPackages, run } from './run.js';

/** The headless shell comes first: it opens a page in a third of the time. */
const names = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
];

const disabledFeatures = [
  // A full Chromium draws its address bar as web pages, anew for each test.
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,SpareRendererForSitePerProcess',
  // The flag replaces Playwright's own, so this is what matters here of its list.
  'DestroyProfileOnBrowserClose,HttpsUpgrades,MediaRouter,PaintHolding,OptimizationHints',
];

function findBrowser() {
  const downloaded = chromium.executablePath();
  return (
    process.env.TESSERA_BROWSER ||
    findOnPath(names) ||
    (existsSync(downloaded) ? downloaded : undefined)
  );
}

/** The path of a Chromium: the setting, then PATH, then Playwright's download, then apt. */
export function ensureBrowser() {
  if (!findBrowser()) {
    run('npx', ['playwright', 'install', '--no-shell', 'chromium'], {
      PLAYWRIGHT_DOWNLOAD_CONNECTION_TIMEOUT: '5000',
    });
  }
  for (const name of names.slice(0, 2)) {
    if (!findBrowser()) installSystemPackages([name, 'fonts-liberation']);
  }
  const path = findBrowser();
  if (!path) fail('No browser found. Install Chromium, or set TESSERA_BROWSER to its path.');
  if (!existsSync(path)) fail(`TESSERA_BROWSER is ${path}, and there is no such file.`);
  return path;
}

/** Launch options for a Chromium that can reach loopback alone. `*.test` is loopback too. */
export function launchOptions(...moreArgs) {
  return {
    executablePath: findBrowser(),
    args: [
      '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
      '--no-proxy-server',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-quic',
      '--disable-gpu',
      `--disable-features=${disabledFeatures.join()}`,
      '--use-fake-device-for-media-stream',
      '--use-fake-ui-for-media-stream',
      ...moreArgs,
    ],
  };
}
