/** Whether two words differ by at most one letter added, dropped, changed or swapped. */
export function isNear(one: string, other: string): boolean {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  const [a, b] = [one.slice(at), other.slice(at)];
  const swapped = a.charAt(1) + a.charAt(0) + a.slice(2);
  return [a.slice(1), swapped].includes(b) || [a, a.slice(1)].includes(b.slice(1));
}
