import type { FormValues } from '../../../model/outgoing.js';
import { autofillOf } from './field.js';
import type { Control, Entry } from './values.js';

/** Words in a field's name or label that mark a secret. No format has a type for one. */
const secretWords =
  /pass ?(word|code|phrase|wort)|secret(?!ar)|token|api ?key|card ?(num|no\b)|credit ?card|(security|verification|access|auth|one ?time) ?code|\b((?<!boarding )pass|pwd|pin|otp|cvv|cvc|iban|ssn|senha|clave|parola)\b|contrase[ñn]a|kennwort|geheimzahl|kartennummer|mot de passe|wachtwoord|hasło|şifre|пароль|סיסמ|كلمة (المرور|السر)|पासवर्ड|パスワード|暗証|비밀번호|密[码碼]/i;

export function isSecret({ field, control }: Entry): boolean {
  const { name, label, type } = field;
  const words = `${name} ${typeof label === 'string' ? label : ''}`.replace(
    /(?<=[a-z])(?=[A-Z])|[\d_-]+/g,
    ' ',
  );
  // A phone number with its country's code can be as long.
  const hasCardNumber =
    autofillOf(field) !== 'tel' && /(?<![+\d][ -]?)\d([ -]?\d){12}/.test(control.value);
  const isTyped = type !== 'checkbox' && type !== 'select';
  return isTyped && (hasCardNumber || secretWords.test(words));
}

const isCheckbox = (control: Control): control is HTMLInputElement => control.type === 'checkbox';

/** What is kept of these fields for after a reload: each as it was typed, and no secret. */
export function draftOf(entries: readonly Entry[]): FormValues {
  return Object.fromEntries(
    entries
      .filter((entry) => !isSecret(entry))
      .map(({ field, control }) => [
        field.name,
        isCheckbox(control) ? control.checked : control.value,
      ]),
  );
}

/** Puts a draft back into the controls, and returns the entries that it had a value for. */
export function restoreDraft(entries: readonly Entry[], draft: FormValues): Entry[] {
  const drafted = entries.filter(({ field }) => Object.hasOwn(draft, field.name));
  for (const { field, control } of drafted) {
    if (isCheckbox(control)) control.checked = draft[field.name] === true;
    else control.value = String(draft[field.name]);
  }
  return drafted;
}
