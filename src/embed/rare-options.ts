import { Field } from '../dialects/field.js';
import { describeProblem } from '../model/fault.js';
import { isRecord } from '../model/json.js';
import { parseBytes } from '../ui/composer/accept.js';
import type { PanelOptions } from '../ui/panel-context.js';
import { en, type Strings } from '../ui/strings/en.js';
import { loadLocale } from '../ui/strings/locales.js';
import type { Settings } from './settings.js';

function overrides(settings: Settings): Partial<Strings> {
  const entries = Object.entries(settings.record('strings')).filter(([key, text]) => {
    const known = Object.hasOwn(en, key) && typeof text === 'string';
    if (!known) settings.complain(`strings.${key} is ignored; expected a known key and text`);
    return known;
  });
  return Object.fromEntries(entries);
}

/** A bare `pre-chat` asks for a name and an email address. */
async function preChatForm(settings: Settings, lang: string): Promise<PanelOptions['preChat']> {
  const raw = settings.raw('pre-chat');
  const reply = { dialect: 'tiledesk' };
  if (typeof raw !== 'object' && !/^[[{]/.test(settings.text('pre-chat') ?? '')) {
    const fields = [
      { name: 'name', type: 'text', label: { term: 'name' }, required: true },
      { name: 'email', type: 'email', label: { term: 'email' }, required: true },
    ] as const;
    return settings.flag('pre-chat') ? { kind: 'form', fields, reply } : undefined;
  }
  const json = settings.json('pre-chat');
  if (!json) return undefined;
  const { readForm } = await import('../dialects/tiledesk/form.js');
  const source = new Field(isRecord(json) ? json : { fields: json }, [], 'pre-chat');
  const form = readForm(source, lang);
  for (const problem of source.problems) settings.complain(describeProblem(problem));
  return form;
}

function fileBytes(settings: Settings): number | undefined {
  const text = settings.text('max-file-size');
  return text
    ? (parseBytes(text) ?? settings.refuse('max-file-size', 'a size such as 5MB'))
    : undefined;
}

export async function addRareOptions(
  options: PanelOptions,
  settings: Settings,
): Promise<PanelOptions> {
  const [translated, preChat] = await Promise.all([
    loadLocale(options.locale),
    preChatForm(settings, options.locale),
  ]);
  return {
    ...options,
    preChat,
    strings: { ...translated, ...overrides(settings) },
    fileBytes: fileBytes(settings) ?? options.fileBytes,
  };
}
