import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import MagicString from 'magic-string';
import { parseAst, transformWithOxc } from 'vite';

// marked ships as one file that no bundler can shake. This rebuilds its lexer from the sources in
// its source map, for the one way that src/ui/markdown/parse.ts calls it. An edit that finds
// nothing to change fails the build, and a test compares the result with the real marked.

/** Expressions, and what they come to. */
const replacements = {
  'this.options.pedantic': 'false',
  'this.options.gfm': 'true',
  'this.options.breaks': 'false',
  'this.options.silent': 'false',
  'this.options.extensions?.startInline': 'undefined',
  'this.options.hooks': 'undefined',
  'this.tokenizer.url === _Tokenizer.prototype.url': 'false',
  'this.tokenizer.paragraph === _Tokenizer.prototype.paragraph': 'true',
  'this.tokenizer.emStrong !== _Tokenizer.prototype.emStrong': 'true',
  'this.tokenizer.html(src)': 'false',
  'this.tokenizer.url(src)': 'false',
  'this.tokenizer.def(src)': 'false',
  'this.tokenizer.table(src)': 'false',
  'this.tokenizer.reflink(src, this.tokens.links)': 'false',
  // Lists are read with their items as paragraphs, which leaves no line for this rule.
  'this.tokenizer.text(src)': 'false',
  // marked is given no link definitions.
  'this.tokens.links && src.includes("[")': 'false',
  'this.#linkInText(text)': 'false',
  // Short cuts past marks that nothing closes. parse.ts counts that work and limits it.
  '!hasDelimiter': 'true',
  'firstChar === "*" || firstChar === "_"': 'false',
  'firstChar === "~"': 'false',
  'cachedLastPossibleEmStrongCloserIndex(this, maskedSrc, delimChar)': 'Infinity',
  'options || _defaults': 'options',
  // Hides links, code, addresses and tags from the search for emphasis, without parsing any HTML.
  'this.#maskBlocks(maskedSrc, src)': String.raw`maskedSrc.replace(inline_blockSkip, (found) =>
    /^<(?!\/?\w+>|\w+:\S+>|a )/.test(found) ? found : '[' + 'a'.repeat(found.length - 2) + ']')`,
  'this.tokenizer.rules = rules': '0',
  'block.normal': '0',
  'block.gfm': '0',
  'inline.normal': '0',
  'inline.gfm': '0',
};

/** Methods that src/ui/markdown replaces or never calls. */
const methods = [
  'blockquote',
  'lheading',
  'fences',
  'table',
  'escape',
  'html',
  'url',
  'tag',
  'list',
  'def',
  'reflink',
  'del',
  'text',
  'link',
  'linkInText',
  'maskBlocks',
  'autolink',
  'inlineText',
  'lex',
  'lexInline',
  'rules',
];

function walk(node, visit) {
  if (!node || typeof node !== 'object' || (node.type && visit(node))) return;
  for (const child of Object.values(node)) walk(child, visit);
}

/** Rewrites each node for which `change(node, text)` returns a string. */
function rewrite(code, change) {
  const edited = new MagicString(code);
  walk(parseAst(code), (node) => {
    const text = change(node, code.slice(node.start, node.end));
    if (text !== undefined) edited.overwrite(node.start, node.end, text);
    return text !== undefined;
  });
  return edited.toString();
}

async function readSources(...names) {
  const path = `${createRequire(import.meta.url).resolve('marked')}.map`;
  const { sources, sourcesContent } = JSON.parse(await readFile(path, 'utf8'));
  const typescript = names
    .map((name) => sourcesContent[sources.indexOf(`../src/${name}.ts`)])
    .join('\n')
    .replace(/^import [^;]+;|^export /gm, '');
  return (await transformWithOxc(typescript, 'marked.ts')).code;
}

/**
 * marked assembles the rules of four dialects each time it loads. This gives those of one, ready
 * made, as constants such as `block_table` that a minifier can rename or drop.
 */
async function ruleConstants() {
  // Of the sixty tags that start an HTML block, only those that are drawn need to end a paragraph.
  const whole = await readSources('rules');
  const source = whole.replace(/(?<=const _tag = )[^;]+/, '"div|p|ul|ol|li|blockquote|h[1-6]"');
  if (source === whole) throw new Error('marked has changed: found no list of block tags.');
  const { other, blockGfm, inlineGfm } = await import(
    `data:text/javascript,${encodeURIComponent(`${source};export { other, blockGfm, inlineGfm };`)}`
  );
  const written = {};
  walk(parseAst(source), (node) => {
    const name = node.type === 'Property' ? node.key.name : node.id?.name;
    const value = node.value ?? node.init ?? node;
    if (name) written[name] ??= source.slice(value.start, value.end);
  });
  const rules = Object.entries({ other, block: blockGfm, inline: inlineGfm }).flatMap(
    ([grammar, entries]) =>
      Object.entries(entries).map(([name, rule]) => {
        const value = rule instanceof RegExp ? rule : written[name];
        return `const ${grammar}_${name} = ${String(value).replace(/^cached/, '/* @__PURE__ */ $&')};`;
      }),
  );
  return [
    written.cachedIndentRegex,
    'const other = 0;',
    `const _tag = ${written._tag};`,
    ...rules,
  ].join('\n');
}

/** Resolves to a module that exports marked's `Lexer` and `Tokenizer`. */
export async function trimmedMarked() {
  const missing = new Set([...Object.keys(replacements), ...methods]);
  const lexer = rewrite(await readSources('helpers', 'Tokenizer', 'Lexer'), (node, text) => {
    const rule =
      /^(?:(?:this\.)?(?:tokenizer\.)?rules\.|(?=other))(other|block|inline)\.(\w+)$/.exec(text);
    const method = node.type === 'MethodDefinition' && node.key.name;
    const found = methods.includes(method) ? method : Object.hasOwn(replacements, text) && text;
    missing.delete(found);
    if (found) return replacements[found] ?? '';
    return rule ? `${rule[1]}_${rule[2]}` : undefined;
  });
  if (missing.size) throw new Error(`marked has changed: found no ${[...missing].join(', ')}.`);
  return `${await ruleConstants()}\n${lexer}\nexport { _Lexer as Lexer, _Tokenizer as Tokenizer };`;
}

/** A Vite plugin that answers `import … from 'marked'` with the trimmed lexer. */
export function trimMarked() {
  const id = '\0marked';
  let code;
  return {
    name: 'trim-marked',
    enforce: 'pre',
    resolveId: (source) => (source === 'marked' ? id : undefined),
    load: (source) => (source === id ? (code ??= trimmedMarked()) : undefined),
  };
}
