import type { Button } from '../../model/buttons.js';
import { limits } from '../../model/limits.js';
import { Field } from '../field.js';
import { required, type Content } from '../parts.js';
import { choiceButton, type MakeReply } from './interactive.js';
import { readMedia } from './media.js';
import { paragraphs } from './text.js';

function ofType(components: readonly Field[], type: string): Field[] {
  return components.filter((component) => component.get('type').word() === type);
}

function parametersOf(components: readonly Field[]): Field[] {
  return components[0]?.get('parameters').items() ?? [];
}

function valueOf(parameter: Field | undefined): string | undefined {
  return (
    parameter?.get('text', 'payload', 'coupon_code').text() ??
    parameter?.get('currency', 'date_time').get('fallback_value').text()
  );
}

/** Puts parameters in place of `{{1}}` or `{{name}}`. */
function fill(field: Field | undefined, parameters: readonly Field[]): string | undefined {
  const values = new Map<string | undefined, string | undefined>();
  for (const [at, parameter] of parameters.entries()) {
    const value = valueOf(parameter);
    values.set(String(at + 1), value).set(parameter.get('parameter_name').text(), value);
  }
  let room: number = limits.textChars;
  return field?.text()?.replace(/\{\{(\w+)\}\}/g, (blank, name: string) => {
    const value = values.get(name);
    if (value === undefined) return field.report('has a blank without a parameter') ?? blank;
    room -= value.length;
    return room < 0 ? blank : value;
  });
}

function readButton(button: Field, parameters: readonly Field[], reply: MakeReply): Button[] {
  const label = button.get('text').text() ?? '';
  const type = button.get('type');
  switch (type.word()) {
    case 'quick_reply': {
      const title = required(button.get('text'), 'this button');
      const id = valueOf(parameters[0]);
      return title ? [choiceButton({ kind: 'button', title, id, inTemplate: true }, reply)] : [];
    }
    case 'url': {
      const field = button.get('url');
      const filled = new Field(fill(field, parameters), field.problems, field.path);
      const url = filled.url('link', 'this button');
      return url ? [{ label, intent: { kind: 'open', url, target: 'tab' } }] : [];
    }
    case 'phone_number': {
      const number = required(button.get('phone_number', 'phoneNumber'), 'this button');
      return number ? [{ label, intent: { kind: 'call', number } }] : [];
    }
    case 'copy_code': {
      const text = valueOf(parameters[0]) ?? required(button.get('example'), 'this button');
      return text ? [{ label, intent: { kind: 'copy', text } }] : [];
    }
    default:
      return type.report('not a button that works outside WhatsApp, so it is left out') ?? [];
  }
}

/** `templateContent` holds the approved wording, and `template` the values for its blanks. */
export function readTemplate(message: Field, reply: MakeReply): Content {
  const wording = message.get('templateContent').object();
  const parts = wording.get('components').items();
  const sent = message.get('template').object().get('components').items();
  const values = (type: string): Field[] => parametersOf(ofType(sent, type));
  const media = values('header').flatMap(readMedia);
  if (!parts.length) {
    wording.report("missing, so only the template's values are shown");
    const body = values('body').flatMap((parameter) => valueOf(parameter) ?? []);
    // With no values either, the name at least tells which message this was.
    const name = media.length ? undefined : message.get('template').get('name').text();
    return { blocks: [...media, ...paragraphs(undefined, body.join('\n') || name)] };
  }
  const text = (type: string): string | undefined =>
    fill(ofType(parts, type)[0]?.get('text'), values(type));
  const buttons = ofType(parts, 'buttons')[0]?.get('buttons').items(limits.buttons) ?? [];
  const forButtons = ofType(sent, 'button');
  return {
    blocks: [...media, ...paragraphs(text('header'), text('body'), text('footer'))],
    buttons: buttons.flatMap((button, at) => {
      const own = forButtons.filter((component) => component.get('index').number() === at);
      return readButton(button, parametersOf(own), reply);
    }),
  };
}
