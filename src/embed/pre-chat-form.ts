import { Field } from '../dialects/field.js';
import { readForm, withVisitorFields } from '../dialects/tiledesk/form.js';
import { describeProblem } from '../model/fault.js';
import { isRecord } from '../model/json.js';
import type { PanelOptions } from '../ui/panel-context.js';
import type { Settings } from './settings.js';

/** The form that the JSON of `pre-chat` describes: a whole form, or a list of its fields. */
export function readPreChatForm(
  json: unknown,
  lang: string,
  settings: Settings,
): PanelOptions['preChat'] {
  const source = new Field(isRecord(json) ? json : { fields: json }, [], 'pre-chat');
  const form = readForm(source, lang);
  for (const problem of source.problems) settings.complain(describeProblem(problem));
  return form && withVisitorFields(form);
}
