import { existsSync } from 'node:fs';
import { chromium } from 'playwright';
import { fail, findOnPath, installSystemPackages, run } from './run.js';

function findBrowser() {
  const downloaded = chromium.executablePath();
  return (
    process.env.TESSERA_BROWSER ||
    findOnPath(['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']) ||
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
  if (!findBrowser()) installSystemPackages(['chromium', 'fonts-liberation']);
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
      '--use-fake-device-for-media-stream',
      ...moreArgs,
    ],
  };
}
