import { Field } from '../../dialects/field.js';
import { textBlocks } from '../../dialects/parts.js';
import { readFields } from '../../dialects/tiledesk/form.js';
import type { FormField } from '../../model/blocks.js';
import type { Delivery, Incoming } from '../../model/events.js';
import { isRecord } from '../../model/json.js';
import type { Visitor } from '../../model/message.js';
import { commandReply, DEPARTMENT_FIELD } from './commands.js';
import type { Department, Project } from './project.js';

interface PreChatNeeds {
  readonly wantsForm: boolean;
  /** The departments to pick from, if any. */
  readonly choices: readonly Department[];
  readonly visitor: Visitor;
  readonly lang: string;
}

function usualFields({ name, email }: Visitor): FormField[] {
  if (name && email) return [];
  return [
    { name: 'userFullname', type: 'text', label: { term: 'name' }, required: true, value: name },
    { name: 'userEmail', type: 'email', label: { term: 'email' }, required: true, value: email },
  ];
}

/** A form's labels may be keys to the project's translations. */
function translated(form: Field, project: Project): Field {
  const translate = (label: unknown): unknown =>
    (typeof label === 'string' && project.label(label)) || label;
  const items = form
    .items()
    .map(({ value }) =>
      isRecord(value)
        ? { ...value, label: translate(value.label), errorLabel: translate(value.errorLabel) }
        : value,
    );
  return new Field(items, form.problems, form.path);
}

/** What has to be asked before the conversation opens: the project's form, and the department. */
export function preChatQuestion(
  project: Project,
  { wantsForm, choices, visitor, lang }: PreChatNeeds,
): Delivery | undefined {
  const custom = new Field(project.widget.get('preChatFormJson').value, [], 'preChatFormJson');
  const isCustom = custom.present && project.widget.get('preChatFormCustomFieldsEnabled').flag();
  const fields = !wantsForm
    ? []
    : isCustom
      ? readFields(translated(custom, project), lang)
      : usualFields(visitor);
  if (!fields.length && !choices.length) return undefined;

  const topic = project.label('LABEL_SELECT_TOPIC');
  const label = topic ?? ({ term: 'department' } as const);
  const options = choices.map(({ id, name }) => ({ label: name, value: id }));
  const select: FormField = {
    name: DEPARTMENT_FIELD,
    type: 'select',
    label,
    required: true,
    options,
  };
  const message: Incoming = fields.length
    ? {
        blocks: [
          ...textBlocks(project.label('LABEL_COMPLETE_FORM')),
          {
            kind: 'form',
            fields: choices.length ? [select, ...fields] : fields,
            reply: commandReply('intake'),
          },
        ],
      }
    : {
        blocks: [topic ? { kind: 'text', text: topic } : { kind: 'notice', label }],
        buttons: choices.map(({ id, name }) => ({
          label: name,
          intent: { kind: 'reply', reply: commandReply('intake', id) },
        })),
      };
  return {
    problems: custom.problems,
    events: [
      { type: 'message', message },
      { type: 'input', input: { locked: true } },
    ],
  };
}
