/** Whether an http(s) URL is on one of the origins, as an `origins` key gives them. */
export function isListed(url: string, origins: readonly string[]): boolean {
  if (!/^https?:/i.test(url) || !URL.canParse(url)) return false;
  const { origin } = new URL(url);
  return origins.some((listed) => {
    const [scheme = '', domain] = listed.split('*');
    return domain === undefined
      ? listed === origin
      : listed === '*' ||
          (domain.startsWith('.') && origin.startsWith(scheme) && origin.endsWith(domain));
  });
}

export function isLoopback(host: string): boolean {
  return /^((.+\.)?localhost|(::ffff:)?127(\.\d+){3}|\[?::1]?)$/.test(host);
}
