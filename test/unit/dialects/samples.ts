import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('../../../demo/samples/', import.meta.url);

/** Every dialect's samples, each with the name of its file. */
export const samples = readdirSync(folder).flatMap((file) =>
  JSON.parse(readFileSync(new URL(file, folder), 'utf8')).map((sample) => ({
    ...sample,
    family: file.replace('.json', ''),
  })),
);
