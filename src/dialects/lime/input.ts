import type { InputRequest } from '../../model/events.js';
import type { Field } from '../field.js';
import { eventsOf } from '../parts.js';
import { replyWith } from './answers.js';
import { nameOf, plain, unwrap, type Reader } from './document.js';

function readPattern(field: Field): string | undefined {
  const pattern = field.text();
  try {
    if (pattern === undefined) return field.report('missing, so any answer is accepted');
    new RegExp(pattern);
    return pattern;
  } catch {
    return field.report('not a JavaScript regular expression, so any answer is accepted');
  }
}

function readRule(validation: Field): InputRequest {
  const field = validation.get('rule');
  const rule = field.word();
  if (rule === 'number' || rule === 'date') return { expects: rule };
  if (rule === 'regex') return { pattern: readPattern(validation.get('regex')) };
  if (rule && rule !== 'text' && rule !== 'type') {
    field.report('not a known rule, so any answer is accepted');
  }
  return {};
}

export const readInput: Reader = (content, scope) => {
  const label = unwrap(content.get('label'));
  const asked = label.value.present ? scope.read(label) : [];
  const validation = content.get('validation').object();
  const rule = readRule(validation);
  const type = nameOf(validation.get('type'));
  const reply = replyWith();
  const input: InputRequest = {
    reply,
    expects: type === 'sensitive' ? 'secret' : rule.expects,
    // The request is stored, and these may give a secret away.
    ...(!scope.sensitive && { pattern: rule.pattern, error: plain(validation.get('error')) }),
  };
  if (type !== 'location') return [...asked, { type: 'input', input }];
  // The request stands beside the button, so that an address can be typed instead.
  const last = asked.at(-1);
  const question = last?.type === 'message' && !last.message.sensitive ? last.message : undefined;
  const locate = { label: '', intent: { kind: 'location', reply } } as const;
  const buttons = [...(question?.buttons ?? []), locate];
  return [
    ...(question ? asked.slice(0, -1) : asked),
    ...eventsOf({ blocks: question?.blocks ?? [], buttons, input }),
  ];
};
