const sheets = new Map<string, CSSStyleSheet>();

/** Adds CSS to a shadow root, once. A strict CSP allows constructed sheets and refuses `<style>`. */
export function adopt(root: ShadowRoot, css: string): void {
  let sheet = sheets.get(css);
  if (!sheet) {
    sheets.set(css, (sheet = new CSSStyleSheet()));
    sheet.replaceSync(css);
  }
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet);
}
