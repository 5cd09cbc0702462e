import { readFileSync } from 'node:fs';

export const manualPage = (name: string) =>
  readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');

/** The code of each fenced block in this language, in order. */
export const examplesIn = (name: string, language: string) =>
  [...manualPage(name).matchAll(/^(`{3,})(\w*)\n(.*?)\n\1$/gms)].flatMap(([, , kind, code]) =>
    kind === language ? code! : [],
  );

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
  const sections = manualPage(name).split(/^(?=#+ )/m);
  const section = sections.find((part) => part.split('\n')[0].endsWith(`# ${heading}`));
  const code = section?.split(`\`\`\`${language}\n`)[1]?.split('```')[0];
  if (!code) throw new Error(`${name}.md has no ${language} example under "${heading}".`);
  return code;
}
