import type { ListBlock } from '../../model/blocks.js';
import type { Button, Reply } from '../../model/buttons.js';
import { limits } from '../../model/limits.js';
import type { Field } from '../field.js';
import { required, type Content } from '../parts.js';
import { readMedia } from './media.js';
import { paragraphs } from './text.js';

/** A reply button or a row of a list. */
export interface Choice {
  readonly kind: 'button' | 'list';
  readonly title: string;
  readonly id?: string;
  /** WhatsApp reports the press of a template's button in a shape of its own. */
  readonly inTemplate?: boolean;
}

/** Makes the answer to a choice. Without one, the answer is typed text or a location. */
export type MakeReply = (choice?: Choice) => Reply;

export function choiceButton(choice: Choice, reply: MakeReply): Button {
  return {
    label: choice.title,
    intent: { kind: 'reply', reply: reply(choice) },
    lasting: true,
    once: true,
  };
}

function readChoice(kind: Choice['kind'], field: Field, reply: MakeReply): Button[] {
  const title = required(field.get('title'), kind === 'list' ? 'this row' : 'this button');
  return title ? [choiceButton({ kind, title, id: field.get('id').text() }, reply)] : [];
}

function readList(action: Field, reply: MakeReply): ListBlock[] {
  const sections = action
    .get('sections')
    .items()
    .map((section) => ({
      title: section.get('title').text(),
      rows: section
        .get('rows')
        .items()
        .flatMap((row) =>
          readChoice('list', row, reply).map((choose) => ({
            kind: 'card' as const,
            title: choose.label,
            text: row.get('description').text(),
            choose,
          })),
        ),
    }))
    .filter(({ rows }) => rows.length);
  if (sections.length) return [{ kind: 'list', sections }];
  return action.get('sections').report('has no rows, so this list is left out') ?? [];
}

export function readInteractive(interactive: Field, reply: MakeReply): Content {
  const header = interactive.get('header').object();
  const action = interactive.get('action').object();
  const text = (key: string): string | undefined => {
    const part = interactive.get(key).parsed();
    return (typeof part.value === 'string' ? part : part.get('text')).text();
  };
  const blocks = [
    ...readMedia(header),
    ...paragraphs(text('header'), text('body'), text('footer')),
  ];
  const type = interactive.get('type');
  switch (type.word()) {
    case 'button': {
      const items = action.get('buttons').items(limits.buttons);
      const buttons = items.flatMap((item) => readChoice('button', item.get('reply'), reply));
      return { blocks, buttons };
    }
    case 'list':
      return { blocks: [...blocks, ...readList(action, reply)] };
    case 'cta_url': {
      const link = action.get('parameters').object();
      const url = link.get('url').url('link', 'this button');
      const label = link.get('display_text').text() ?? '';
      return {
        blocks,
        buttons: url ? [{ label, intent: { kind: 'open', url, target: 'tab' } }] : [],
      };
    }
    case 'location_request_message':
      return {
        blocks,
        buttons: [{ label: '', intent: { kind: 'location', reply: reply() } }],
        input: { reply: reply() },
      };
    default:
      type.report('not a kind that works outside WhatsApp, so only its text is shown');
      return { blocks };
  }
}
