import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { launchOptions } from '../browser.js';
import { root } from '../run.js';

/** Each picture of the manual, and the tour's screenshot behind it. */
const pictures = {
  desktop: /desktop.Plants\.png$/,
  phone: /phone.Basket\.png$/,
  playground: /desktop.Playground\.png$/,
};

/** Runs in the page. WebP is a fraction of the PNG's size, and the browser is an encoder at hand. */
async function toWebp(png) {
  const image = Object.assign(new Image(), { src: `data:image/png;base64,${png}` });
  await image.decode();
  const { width, height } = image;
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  canvas.getContext('2d').drawImage(image, 0, 0);
  return canvas.toDataURL('image/webp', 0.85).split(',')[1];
}

export async function writePictures(screenshots) {
  const files = readdirSync(screenshots, { recursive: true });
  const browser = await chromium.launch(launchOptions());
  try {
    const page = await browser.newPage();
    mkdirSync(join(root, 'docs/images'), { recursive: true });
    for (const [name, pattern] of Object.entries(pictures)) {
      const file = files.find((each) => pattern.test(each));
      if (!file) throw new Error(`The tour left no screenshot like ${pattern}.`);
      const webp = await page.evaluate(toWebp, readFileSync(join(screenshots, file), 'base64'));
      writeFileSync(join(root, `docs/images/${name}.webp`), webp, 'base64');
    }
  } finally {
    await browser.close();
  }
}
