import type { FormBlock, FormField } from '../../model/blocks.js';
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Label, Term } from '../../model/terms.js';
import type { Field } from '../field.js';
import { readRange } from './form-range.js';
import { replyWith } from './buttons.js';

const types = [
  'text',
  'textarea',
  'email',
  'tel',
  'number',
  'date',
  'time',
  'select',
  'checkbox',
  'static',
] as const;

/** Tiledesk's translation keys, and the field names that have a meaning of their own. */
const terms = new Map<string, Term>([
  ['LABEL_FIELD_NAME', 'name'],
  ['LABEL_FIELD_EMAIL', 'email'],
  ['LABEL_FIRST_MSG', 'message'],
  ['LABEL_PRECHAT_USER_FULLNAME', 'name'],
  ['LABEL_PRECHAT_USER_EMAIL', 'email'],
  ['LABEL_PRECHAT_USER_PHONE', 'phone'],
  ['LABEL_PRECHAT_FIRST_MESSAGE', 'message'],
  ['userFullname', 'name'],
  ['userEmail', 'email'],
  ['firstMessage', 'message'],
]);

const isTranslationKey = (text: string): boolean => /^LABEL_[A-Z_]+$/.test(text);

/** Text, or the visitor's language out of `{ "it": "…", "default": "…" }`. */
function wording(field: Field, lang = 'en'): string | undefined {
  if (!isRecord(field.value)) return field.text();
  const [language = lang] = lang.split('-');
  return field.get(lang, language, 'default', 'en', ...Object.keys(field.value).slice(0, 1)).text();
}

function readLabel(item: Field, name: string, lang?: string): Label {
  const text = wording(item.get('label'), lang);
  if (text && !isTranslationKey(text)) return text;
  const term = terms.get(text ?? '') ?? terms.get(name);
  return term ? { term } : name;
}

/** Tiledesk's consent texts have their links in HTML, and these labels are drawn as Markdown. */
function withMarkdownLinks(label: Label): Label {
  if (typeof label !== 'string') return label;
  return label.replace(
    /<a\s[^<>]{0,200}?\bhref=["']([^"'<>]*)["'][^<>]*>([^<>]*)<\/a>/gi,
    (_, url: string, words: string) => `[${words}](<${url}>)`,
  );
}

function readPattern(field: Field): string | undefined {
  const text = field.text();
  if (!text) return undefined;
  const [, source = text, flags = ''] = /^\/(.+)\/([gimsuy]*)$/.exec(text) ?? [];
  if (flags.includes('i')) return field.report('the i flag is not supported, so it is ignored');
  try {
    new RegExp(source);
    return source;
  } catch {
    return field.report('not a regular expression, so it is ignored');
  }
}

function readOptions(list: Field, lang?: string): FormField['options'] {
  return list.items(limits.options).flatMap((item) => {
    const named = isRecord(item.value);
    const label = wording(named ? item.get('label', 'value') : item, lang);
    if (!label) return item.report('has no label, so this option is left out') ?? [];
    return { label, value: item.get('value').text() ?? label };
  });
}

function readField(item: Field, lang?: string): FormField | undefined {
  const asked = item.get('type').word() ?? 'text';
  const type = types.find((known) => known === asked);
  if (!type) item.get('type').report(`not one of ${types.join(', ')}, so it is a text field`);

  const name = item.get('name').text()?.trim() ?? '';
  if (!name && type !== 'static') {
    return item.get('name').report('missing, so this field is left out');
  }
  const options = type === 'select' ? readOptions(item.get('options'), lang) : undefined;
  if (options?.length === 0) {
    return item.get('options').report('missing, so this field is left out');
  }
  const label = readLabel(item, name, lang);
  const error = wording(item.get('errorLabel'), lang);
  return {
    name,
    type: type ?? 'text',
    label: type === 'checkbox' || type === 'static' ? withMarkdownLinks(label) : label,
    required: item.get('mandatory', 'required').flag(),
    pattern: readPattern(item.get('regex')),
    error: error && isTranslationKey(error) ? undefined : error,
    placeholder: wording(item.get('placeholder'), lang),
    value: item.get('value').text(),
    options,
    ...readRange(item, type),
  };
}

/** Reads a list in the shape of Tiledesk's `preChatFormJson`, or that list as JSON text. */
export function readFields(list: Field, lang?: string): FormField[] {
  const names = new Set<string>();
  return list.items().flatMap((item) => {
    const field = readField(item.object(), lang);
    if (!field || field.type === 'static') return field ?? [];
    if (names.has(field.name)) {
      return item.get('name').report('already used, so this field is left out') ?? [];
    }
    names.add(field.name);
    return field;
  });
}

export function readForm(form: Field, lang?: string): FormBlock | undefined {
  const fields = readFields(form.get('fields'), lang);
  if (!fields.length) return form.get('fields').report('missing, so this form is left out');
  return {
    kind: 'form',
    title: wording(form.get('title'), lang),
    submit: wording(form.get('submit'), lang),
    fields,
    reply: replyWith(form.get('action').text()),
  };
}

const visitorFields = new Map<string, FormField['identifies']>([
  ['userFullname', 'name'],
  ['userEmail', 'email'],
]);

/** Marks the fields of a pre-chat form that say who the visitor is. */
export function withVisitorFields(form: FormBlock): FormBlock {
  const fields = form.fields.map((each) => ({ ...each, identifies: visitorFields.get(each.name) }));
  return { ...form, fields };
}
