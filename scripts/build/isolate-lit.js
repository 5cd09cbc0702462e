import MagicString from 'magic-string';

// A page with its own Lit may have these hooks, which would patch the widget's copy too.
const polyfillHook = [/\w+\.\w+PolyfillSupport/, 'void 0'];
const hydrationHook = [/\w+\.litElementHydrateSupport/, '(void 0)'];

const litGlobals = {
  'lit-html/lit-html.js': [
    polyfillHook,
    [/\(\w+\.litHtmlVersions\?\?=\[\]\)\.push\("[\d.]+"\)/, '0'],
  ],
  // Nothing here is used, but its check for a polyfill would stay unless the file is listed.
  'reactive-element/css-tag.js': [],
  'lit-element/lit-element.js': [
    polyfillHook,
    hydrationHook,
    [/\(\w+\.litElementVersions\?\?=\[\]\)\.push\("[\d.]+"\)/, '0'],
  ],
  'reactive-element/reactive-element.js': [
    polyfillHook,
    [/\(\w+\.reactiveElementVersions\?\?=\[\]\)\.push\("[\d.]+"\)/, '0'],
    // Only decorators use this metadata, and the widget has none.
    [/Symbol\.metadata\?\?=Symbol\("metadata"\),\w+\.litPropertyMetadata\?\?=new WeakMap/, ''],
    [/this\[Symbol\.metadata\]/, 'null'],
    // No element has a shadow root of its own, so Lit's code for styling one is left out.
    [
      /static finalizeStyles\(\w+\)\{.*?return \w+\}/,
      'static finalizeStyles(styles){if(styles)throw Error("Use adopt() for styles")}',
    ],
    [/\w+\(\w+,this\.constructor\.elementStyles\),/, ''],
  ],
};

/** Keeps Lit's bookkeeping off `window`: the widget promises the page one global. */
export const isolateLit = () => ({
  name: 'isolate-lit',
  transform: {
    filter: { id: Object.keys(litGlobals).map((file) => new RegExp(`/${file}$`)) },
    handler(source, id) {
      const [, edits] = Object.entries(litGlobals).find(([file]) => id.endsWith(file));
      const code = new MagicString(source);
      for (const [pattern, replacement] of edits) {
        if (!pattern.test(source)) this.error(`${id} no longer holds ${pattern}`);
        code.replace(pattern, replacement);
      }
      const map = code.generateMap({ hires: 'boundary' });
      // With no global to write, these load only with the chunks that use them.
      return { code: code.toString(), map, moduleSideEffects: false };
    },
  },
});
