import type { Visitor } from '../../model/message.js';

export function mergeVisitor(known: Visitor, told: Visitor): Visitor {
  const given = Object.entries(told).filter(([, value]) => value !== undefined);
  return { ...known, ...Object.fromEntries(given) };
}

/** Ids decide. Without an id on both sides, emails do. */
export function isAnotherVisitor(known: Visitor, told: Visitor): boolean {
  if (known.id && told.id) return String(known.id) !== String(told.id);
  const [was, is] = [known.email, told.email].map((email) => email?.trim().toLowerCase());
  return !!was && !!is && was !== is;
}
