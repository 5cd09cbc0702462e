import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { Lexer, walkTokens, type MarkedToken } from 'marked';
import { expect, it } from 'vitest';

const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);

/** Where a page's links and pictures lead, and the anchors that GitHub gives its headings. */
function read(page: string) {
  const links: string[] = [];
  const anchors: string[] = [];
  walkTokens(Lexer.lex(readFileSync(page, 'utf8')), (token: MarkedToken) => {
    if (token.type === 'link' || token.type === 'image') links.push(token.href);
    if (token.type === 'html') links.push(...(token.raw.match(/(?<=(src|href)=")[^"]+/g) ?? []));
    if (token.type === 'heading') {
      anchors.push(
        token.text
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    }
  });
  return { links: links.filter((link) => !/^\w+:/.test(link)), anchors };
}

const maintainersNotes = ['test/README.md', 'src/conversation/README.md'];

it.each([...pages, ...maintainersNotes])('%s has no broken link or anchor', (page) => {
  const broken = read(page).links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor && !read(target).anchors.includes(anchor));
  });
  expect(broken).toEqual([]);
});

it('lists every page in the README', () => {
  expect(read('README.md').links).toEqual(expect.arrayContaining(pages.slice(1)));
});

it.each([...pages, ...maintainersNotes])('%s links only to files that are published', (page) => {
  const { files } = JSON.parse(readFileSync('package.json', 'utf8'));
  const published = ['README.md', 'LICENSE', ...files];
  const missing = read(page).links.filter((link) => {
    const [file] = link.split('#');
    const target = `${posix.join(dirname(page), file)}/`;
    return file && !published.some((path) => target.startsWith(`${path}/`));
  });
  expect(missing).toEqual([]);
});
