import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('../../demo/samples/', import.meta.url);

/** The name of each file in `demo/samples`. */
const families = readdirSync(folder).map((file) => file.replace('.json', ''));

export const samplesOf = (family: string) =>
  JSON.parse(readFileSync(new URL(`${family}.json`, folder), 'utf8'));

export const sample = (family: string, title: string) =>
  samplesOf(family).find((entry) => entry.title === title).payload;

/** Every dialect's samples, each with the name of its file. */
export const samples = families.flatMap((family) =>
  samplesOf(family).map((entry) => ({ ...entry, family })),
);
