/** Why this is not the address of a bot, if it is not. */
export function botAddressError(address: string): string | undefined {
  const text = address.trim();
  if (/^((https?|wss?):\/\/|\/)\S+$/i.test(text) && URL.canParse(text, 'http://site.invalid'))
    return undefined;
  return 'Give an address that begins with https://, http://, wss://, ws:// or /.';
}

/** Why this is not the address of a file, if it is not. */
export function fileAddressError(address: string): string | undefined {
  const text = address.trim();
  const isWeb = !/^[\w.+-]+:/.test(text) || /^(https?:\/\/|data:image\/)/i.test(text);
  if (isWeb && URL.canParse(text, 'http://site.invalid')) return undefined;
  return 'Give an address that begins with https:// or http://.';
}

/** An address as the preview understands it, in a form that means the same on any other site. */
export const absolute = (address: string): string =>
  /^\w+:/.test(address.trim()) ? address.trim() : new URL(address.trim(), location.href).href;
