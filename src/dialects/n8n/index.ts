import type { Button } from '../../model/buttons.js';
import { isRecord, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Field } from '../field.js';
import { required } from '../parts.js';
import { pieceOf, reported, type Attachment, type Question, type Reader } from '../turns/turn.js';
import { shown, type Writer } from '../turns/writer.js';

export function sendMessage({ sessionId, last, about }: Question): JsonObject {
  const metadata = about as JsonObject | undefined;
  return { action: 'sendMessage', sessionId, chatInput: last.text, metadata };
}

/** The files of the last message, and of the wordless ones that were picked with it. */
export function filesOf({ turns, last }: Question): Attachment[] {
  if (!last.files.length) return [];
  const before = turns.findLastIndex((turn) => turn !== last && (turn.text || !turn.files.length));
  return turns.slice(before + 1).flatMap(({ files }) => files);
}

/** What a workflow may ask of the adapter. */
export interface Workflow {
  /** The webhook's origin. */
  readonly origin: string;
  /** The execution goes on over a socket. */
  started(executionId: string, token?: string): void;
  /** Only a button will do as the answer. */
  lock(): void;
}

/** A link to n8n itself resumes the execution, and is called unseen. Any other is a plain link. */
function readButton(button: Field, origin: string): Button | [] {
  const label = required(button.get('text'), 'this button');
  const url = button.get('link').url('link', 'this button');
  if (!label || !url) return [];
  return url.startsWith(`${origin}/`)
    ? { label, intent: { kind: 'reply', reply: { dialect: 'n8n', value: url } } }
    : { label, intent: { kind: 'open', url, target: 'tab' } };
}

/** Reads a whole answer, the lines of a stream, or the frames of a waiting workflow. */
export function readAnswer(writer: Writer, workflow: Workflow): Reader {
  /** Nodes that have begun and not ended. */
  let writing = 0;
  let node = '';
  let fresh = true;

  function showWhole(answer: Field): void {
    const message = answer.get('output', 'text', 'message');
    const text =
      isRecord(message.value) && message.get('text').present ? message.get('text') : message;
    const buttons = answer.get('buttons').items(limits.buttons);
    writer.endText();
    if (!text.present) answer.report('has no output, text or message, so nothing is shown');
    else if (typeof text.value === 'object')
      writer.text(`\`\`\`json\n${shown(text.value)}\n\`\`\``);
    else writer.text(text.text() ?? '');
    if (!buttons.length) return;
    writer.buttons = buttons.flatMap((button) => readButton(button, workflow.origin));
    const locks = answer.get('blockUserInput').flag() && writer.buttons.length;
    writer.end();
    if (locks) workflow.lock();
  }

  function readItem(item: Field): void {
    const metadata = item.get('metadata');
    const from = `${metadata.get('nodeId').text()} ${metadata.get('runIndex').text()}`;
    if (from !== node) writer.endText();
    const content = item.get('content');
    // A node that does not stream sends all of its JSON as one item.
    const json = (fresh || from !== node) && content.parsed();
    node = from;
    fresh = false;
    if (json && (json.get('output').present || json.get('type').value === 'with-buttons'))
      showWhole(json);
    else writer.text(pieceOf(content));
  }

  function readSteps(answer: Field): void {
    answer
      .get('intermediateSteps')
      .items()
      .forEach((step, at) => {
        const action = step.get('action');
        writer.step(`tool ${at}`, {
          tool: action.get('tool').text() ?? 'tool',
          text: shown(action.get('toolInput').value),
          result: shown(step.get('observation').value),
          state: 'done',
        });
      });
  }

  return {
    whole: () => writing <= 0,
    prose: (text) => writer.text(text.trimEnd()),
    read(record) {
      const type = record.get('type').word();
      const executionId = record.get('executionStarted').flag() && record.get('executionId').text();
      if (executionId) {
        writer.used = true;
        workflow.started(executionId, record.get('resumeToken').text());
      } else if (type === 'error') {
        throw reported(record.get('content', 'message'));
      } else if (type === 'begin') {
        writing++;
        fresh = true;
        writer.endText();
      } else if (type === 'end') {
        writing--;
      } else if (type === 'item') {
        readItem(record);
      } else if (
        !type ||
        /^(message|text|with-buttons)$/.test(type) ||
        record.get('output').present
      ) {
        readSteps(record);
        showWhole(record);
      }
    },
  };
}
