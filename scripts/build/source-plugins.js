import MagicString from 'magic-string';

const edited = (code) => ({ code: code.toString(), map: code.generateMap({ hires: true }) });

/** Drops the line breaks and indentation that Prettier puts into html`` templates. */
export const collapseTemplates = () => ({
  name: 'collapse-templates',
  transform(source, id) {
    if (!/\/src\/.*\.ts$/.test(id) || !source.includes('html`')) return;
    const code = new MagicString(source);
    const visit = (node) => {
      if (node?.type === 'TaggedTemplateExpression' && node.tag.name === 'html') {
        let at = node.quasi.start;
        for (const { value } of node.quasi.quasis) {
          at = source.indexOf(value.raw, at);
          const collapsed = value.raw.replace(/\s*\n\s*(\/?>)/g, '$1').replace(/\s*\n\s*/g, ' ');
          if (collapsed !== value.raw) code.update(at, at + value.raw.length, collapsed);
          at = node.quasi.expressions.find(({ start }) => start > at)?.end;
        }
      }
      if (node && typeof node === 'object') Object.values(node).forEach(visit);
    };
    visit(this.parse(source));
    return edited(code);
  },
});

// A page with its own Lit may have these hooks, which would patch the widget's copy too.
const polyfillHook = [/\w+\.\w+PolyfillSupport/, 'void 0'];

const litGlobals = {
  'lit-html/lit-html.js': [
    polyfillHook,
    [/\(\w+\.litHtmlVersions\?\?=\[\]\)\.push\("[\d.]+"\)/, '0'],
  ],
  'lit-element/lit-element.js': [
    polyfillHook,
    [/\(\w+\.litElementVersions\?\?=\[\]\)\.push\("[\d.]+"\)/, '0'],
  ],
  'reactive-element/reactive-element.js': [
    polyfillHook,
    [/\(\w+\.reactiveElementVersions\?\?=\[\]\)\.push\("[\d.]+"\)/, '0'],
    // Only decorators use this metadata, and the widget has none.
    [/Symbol\.metadata\?\?=Symbol\("metadata"\),\w+\.litPropertyMetadata\?\?=new WeakMap/, ''],
    [/this\[Symbol\.metadata\]/, 'null'],
  ],
};

/** Keeps Lit's bookkeeping off `window`: the widget promises the page one global. */
export const noLitGlobals = () => ({
  name: 'no-lit-globals',
  transform(source, id) {
    const [, edits] = Object.entries(litGlobals).find(([file]) => id.endsWith(file)) ?? [];
    if (!edits) return;
    const code = new MagicString(source);
    for (const [pattern, replacement] of edits) {
      if (!pattern.test(source)) this.error(`${id} no longer holds ${pattern}`);
      code.replace(pattern, replacement);
    }
    // With no global to write, these load only with the chunks that use them.
    return { ...edited(code), moduleSideEffects: false };
  },
});
