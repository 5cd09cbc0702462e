import type { FormField } from '../../model/blocks.js';
import { isRecord, type Json, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { CallStep } from '../../model/tool-calls.js';
import { Field } from '../field.js';
import type { Turn } from '../turns/turn.js';
import type { Writer } from '../turns/writer.js';

// An agent that pauses to ask is answered with a form made from its schema, or with typed text.

const inputs: Record<string, FormField['type'] | undefined> = {
  boolean: 'checkbox',
  number: 'number',
  integer: 'number',
  string: 'text',
};

/** The answers that a schema asks for. One that is no object is the single answer `value`. */
function answersOf(schema: Field): [string, Field][] {
  const { value } = schema.get('properties');
  if (!isRecord(value)) return schema.get('type').value === 'boolean' ? [['value', schema]] : [];
  return Object.entries(value)
    .slice(0, limits.items)
    .map(([name, each]) => [name, new Field(each)]);
}

/** JSON Schema counts its steps from zero, and a form counts them from `min`. */
function rangeOf(answer: Field): Pick<FormField, 'min' | 'max' | 'step'> {
  const whole = answer.get('type').word() === 'integer';
  const multiple = answer.get('multipleOf').number() ?? 0;
  const step = multiple > 0 ? multiple : whole ? 1 : undefined;
  const bound = (included: string, excluded: string, inward: 1 | -1): string | undefined => {
    const edge = answer.get(included, excluded).number();
    if (edge === undefined || !step) return edge?.toString();
    // Twelve digits drop the error of binary fractions, as in 0.3 / 0.1.
    const rounded = (value: number): number => Number(value.toPrecision(12));
    const steps = rounded((inward * edge) / step);
    const inside = answer.get(included).present ? Math.ceil(steps) : Math.floor(steps) + 1;
    return String(rounded(inward * inside * step));
  };
  const min = bound('minimum', 'exclusiveMinimum', 1);
  return { min, max: bound('maximum', 'exclusiveMaximum', -1), step };
}

function typeOf(answer: Field): FormField['type'] | undefined {
  const type = inputs[answer.get('type').word() ?? ''];
  const format = answer.get('format').word();
  return type === 'text' && (format === 'email' || format === 'date') ? format : type;
}

function fieldsOf(interrupt: Field): FormField[] {
  const schema = interrupt.get('responseSchema');
  const required = schema
    .get('required')
    .items()
    .map((name) => name.text());
  return answersOf(schema).flatMap(([name, answer]) => {
    const options = answer
      .get('enum')
      .items(limits.options)
      .map((option) => {
        const value = option.text() ?? '';
        return { label: value, value };
      });
    const type = options.length ? 'select' : typeOf(answer);
    if (typeof type !== 'string') return [];
    const label = answer.get('title', 'description').text() ?? (answer === schema ? '✓' : name);
    // A box that had to be ticked would leave no way to say no.
    const needed = type !== 'checkbox' && required.includes(name);
    return {
      name,
      type,
      label,
      options,
      required: needed,
      ...(type === 'number' && rangeOf(answer)),
    };
  });
}

/** The call that an interrupt asks about, if a yes or a no is all that it needs. */
export function callToApprove(interrupt: Field): string | undefined {
  const schema = interrupt.get('responseSchema');
  const isYesOrNo =
    schema.get('properties').get('approved').get('type').word() === 'boolean' &&
    schema
      .get('required')
      .items()
      .every(({ value }) => value === 'approved');
  return isYesOrNo ? interrupt.get('toolCallId').text() : undefined;
}

/** The answers to interrupts that were each shown as one call's approval. */
export function approvalEntries(
  interrupts: readonly Field[],
  steps: readonly CallStep[],
): JsonObject[] | undefined {
  const entries = interrupts.flatMap((interrupt) => {
    const { call } = steps.find(({ call }) => call.id === callToApprove(interrupt)) ?? {};
    const interruptId = interrupt.get('id').text();
    if (!call) return [];
    return call.approved === undefined
      ? { interruptId, status: 'cancelled' }
      : { interruptId, status: 'resolved', payload: { approved: call.approved } };
  });
  return entries.length === interrupts.length ? entries : undefined;
}

/** Shows the questions, with one form for all of them. */
export function showInterrupts(interrupts: readonly Field[], writer: Writer): void {
  const several = interrupts.length > 1;
  const fields: FormField[] = [];
  interrupts.forEach((interrupt, at) => {
    const question = interrupt.get('message', 'reason').text() ?? '';
    const own = fieldsOf(interrupt).map((field) => ({ ...field, name: `${at}.${field.name}` }));
    if (several && own.length) fields.push({ name: `${at}`, type: 'static', label: question });
    else {
      writer.endText();
      writer.text(question);
    }
    fields.push(...own);
  });
  if (fields.length) writer.block({ kind: 'form', fields, reply: { dialect: 'ag-ui' } });
}

/** The protocol wants every open interrupt answered. Text in place of a form cancels it. */
export function resumeEntries(interrupts: readonly Field[], { values, text }: Turn): JsonObject[] {
  return interrupts.map((interrupt, at) => {
    const interruptId = interrupt.get('id').text();
    const schema = interrupt.get('responseSchema');
    const answers = answersOf(schema);
    if (!answers.length) return { interruptId, status: 'resolved', payload: text };
    if (!values) return { interruptId, status: 'cancelled' };
    const entries = answers.map(([name, answer]): [string, Json | undefined] => {
      const given = values[`${at}.${name}`];
      const type = inputs[answer.get('type').word() ?? ''];
      if (type === 'checkbox') return [name, given === true || given === 'true'];
      if (given === undefined || given === '') return [name, undefined];
      return [name, type === 'number' ? Number(given) : given];
    });
    const payload = answers[0]?.[1] === schema ? entries[0]?.[1] : Object.fromEntries(entries);
    return { interruptId, status: 'resolved', payload };
  });
}
