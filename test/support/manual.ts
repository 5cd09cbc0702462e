import { readFileSync } from 'node:fs';

export const manualPage = (name: string) =>
  readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');

const fencedIn = (text: string, language?: string) =>
  [...text.matchAll(/^(`{3,})(\w*)\n(.*?)\n\1$/gms)].flatMap(([, , kind, code]) =>
    (language ?? kind) === kind ? code! : [],
  );

/** The code of each fenced block, or of those in one language, in order. */
export const examplesIn = (name: string, language?: string) => fencedIn(manualPage(name), language);

/** The text from a heading to the next one of any level. */
export function sectionOf(name: string, heading: string) {
  const section = manualPage(name)
    .split(/^(?=##+ )/m)
    .find((part) => part.split('\n')[0].endsWith(`# ${heading}`));
  if (!section) throw new Error(`${name}.md has no heading "${heading}".`);
  return section;
}

/** The cells of each row in the tables under a heading, without the tables' own headings. */
export function rowsUnder(name: string, heading: string) {
  const section = manualPage(name).split(`## ${heading}\n`)[1]!.split(/^## /m)[0]!;
  return (section.replace(/^\|.*\n\| -.*\n/gm, '').match(/^\|.*/gm) ?? []).map((row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

/** What a cell has between backticks. */
export const codesIn = (cell: string) => [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code!);

/** The first code block of a language under a heading of a page. */
export function exampleUnder(name: string, heading: string, language: string) {
  const [code] = fencedIn(sectionOf(name, heading), language);
  if (!code) throw new Error(`${name}.md has no ${language} example under "${heading}".`);
  return code;
}
