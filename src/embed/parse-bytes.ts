/** Bytes from `5000000`, `500 KB` or `5MB`. */
export function parseBytes(text: string): number | undefined {
  const [, amount = '', unit = ''] = /^([\d.]+)\s*([kmg]?)i?b?$/i.exec(text) ?? [];
  return Number(amount) * 1000 ** (unit ? 'kmg'.indexOf(unit.toLowerCase()) + 1 : 0) || undefined;
}
