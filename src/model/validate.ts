import type { InputRequest } from './events.js';

// These catch slips of the finger. Only the bot can tell whether an address or a number exists.

/** Direction marks, which come along unseen when a number is copied from a phone's contacts. */
const directionMarks = /[\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;

/** The text without its outer spaces and unseen direction marks. */
export function cleanAnswer(text: string): string {
  return text.replace(directionMarks, '').trim();
}

const mailbox = /^[^\s@<>()[\]\\,;:".]+(\.[^\s@<>()[\]\\,;:".]+)*$/;
const domain = /^([\p{L}\p{M}\p{N}-]+\.)+\p{L}[\p{L}\p{M}\p{N}-]+$/u;

/** An address in any script, with a dot in its domain. */
export function isEmail(text: string): boolean {
  const address = cleanAnswer(text);
  const at = address.lastIndexOf('@');
  if (at < 0 || address.length > 254) return false;
  return mailbox.test(address.slice(0, at)) && domain.test(address.slice(at + 1));
}

const phone = /^\(?\+?[(\s]*(\p{Nd}[\s()./\p{Pd}ー−]*){4,20}((ext\.?|x|#)\s*\p{Nd}{1,6})?$/iu;

/** 4 to 20 digits of any script, with the usual separators and perhaps an extension. */
export function isPhone(text: string): boolean {
  // Japanese and Chinese keyboards type the full-width plus and brackets.
  return phone.test(cleanAnswer(text).normalize('NFKC'));
}

/** Digits of any script, with the separators that people put in numbers. */
function isNumber(text: string): boolean {
  return /^[-+−]?(?=[.,]?\p{Nd})[\p{Nd}.,'٫٬\s]+$/u.test(cleanAnswer(text));
}

/** Whether typed text is the kind of answer that the bot expects. Its `pattern` is not checked. */
export function isExpected(text: string, { expects, optional }: InputRequest): boolean {
  if (optional) return true;
  if (expects === 'email') return isEmail(text);
  if (expects === 'tel') return isPhone(text);
  return expects !== 'number' || isNumber(text);
}
