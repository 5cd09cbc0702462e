/** The site that a URL leads to, as a visitor would name it. Empty for `data:` and kin. */
export function siteOf(url: string): string {
  return new URL(url, document.baseURI).hostname.replace(/^www\./, '');
}
