import { Fault } from '../../model/fault.js';
import { causeOf, type Json } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Field } from '../field.js';
import { continuedTurn, pieceOf, reported, type Question, type Reader } from '../turns/turn.js';
import { shown, type Writer } from '../turns/writer.js';
import { callToApprove, showInterrupts } from './interrupts.js';
import { applyPatch } from './patch.js';
import { carryOf, saidIn } from './request.js';

type Call = { id: string; type: 'function'; function: { name: string; arguments: string } };

/** A message of this run, as the agent wants it back. */
type Said = { id: string; role: string; content?: string; toolCalls?: Call[]; toolCallId?: string };

/** Text, or the text among a list of parts. */
function contentOf(content: Field): string {
  if (!Array.isArray(content.value)) return pieceOf(content);
  return content
    .items()
    .map((part) => pieceOf(part.get('text')))
    .join('');
}

/** Reads the events of one run. */
export function readRun(writer: Writer, question: Question): Reader {
  const earlier = continuedTurn(question);
  const said = new Map<string, Said>();
  const calls = new Map<string, Call>();
  const answered = new Set<string | undefined>();
  let state = structuredClone(carryOf(question).get('state').value ?? {});
  let interrupts: Field[] = [];
  let snapshot: Field | undefined;
  let speaking: Said | undefined;
  let calling: Call | undefined;
  let thought = '';
  let thoughts = question.continues?.blocks.length ?? 0;

  function messageFor(id: string, role = 'assistant'): Said {
    const message = said.get(id) ?? { id, role };
    said.set(id, message);
    return message;
  }

  function endThought(): void {
    if (thought) writer.step(thought, { state: 'done' });
    thought = '';
  }

  /** A chunk without an id goes on with the message before it. */
  function say(
    id = speaking?.id ?? `${question.last.id}-reply${earlier?.wire?.length ?? ''}`,
    role: string | undefined,
    piece: string,
  ): void {
    const message = messageFor(id, role);
    if (message !== speaking) writer.endText();
    speaking = message;
    if (!piece || message.role !== 'assistant') return;
    endThought();
    writer.wantedId ??= id;
    message.content = (message.content ?? '') + piece;
    writer.text(piece);
  }

  function call(id = calling?.id, name = 'tool', parent: string | undefined, piece: string): void {
    if (!id) return;
    calling = calls.get(id);
    if (!calling) {
      calls.set(id, (calling = { id, type: 'function', function: { name, arguments: '' } }));
      (messageFor(parent ?? id).toolCalls ??= []).push(calling);
      endThought();
    }
    calling.function.arguments += piece;
    writer.step(`tool ${id}`, { tool: calling.function.name }, piece);
  }

  function result(id: string | undefined, toolCallId = '', content: string): void {
    Object.assign(messageFor(id ?? `${toolCallId}-result`, 'tool'), { toolCallId, content });
    answered.add(toolCallId);
    const input = calls.get(toolCallId)?.function.arguments;
    const approved = earlier?.calls?.find(({ call }) => call.id === toolCallId && call.approved);
    if (approved) return writer.step(approved.id, { result: shown(content), state: 'done' });
    if (input === undefined) return;
    writer.step(`tool ${toolCallId}`, {
      text: shown(input),
      result: shown(content),
      state: 'done',
    });
  }

  /** Some agents stream no text, and send the whole thread once they are done. */
  function readSnapshot(messages: Field[]): void {
    const sent = new Set((earlier ? saidIn(earlier) : []).map((message) => (message as Said).id));
    const asked = messages.findLastIndex(
      (message) =>
        message.get('role').word() === 'user' || sent.has(message.get('id').text() ?? ''),
    );
    for (const message of messages.slice(asked + 1)) {
      const [id, role] = [message.get('id').text(), message.get('role').word()];
      const content = contentOf(message.get('content'));
      const callId = message.get('toolCallId').text();
      if (role === 'tool' && !answered.has(callId)) result(id, callId, content);
      if (role !== 'assistant') continue;
      say(id, role, content);
      for (const each of message.get('toolCalls').items()) {
        if (calls.has(each.get('id').text() ?? '')) continue;
        const [name, input] = [
          each.get('function').get('name'),
          each.get('function').get('arguments'),
        ];
        call(each.get('id').text(), name.text(), id, pieceOf(input));
      }
    }
  }

  function finish(outcome: Field): true {
    const spoke = [...said.values()].some(({ role, content }) => role === 'assistant' && content);
    if (snapshot && !spoke) readSnapshot(snapshot.items(limits.payloads));
    endThought();
    if (outcome.get('type').word() === 'cancelled')
      throw new Fault('cut', 'The agent cancelled the run');
    interrupts = outcome.get('interrupts').items();
    const toApprove = interrupts.flatMap((each) => calls.get(callToApprove(each) ?? '') ?? []);
    if (toApprove.length < interrupts.length) {
      showInterrupts(interrupts, writer);
      return true;
    }
    for (const call of calls.values()) {
      const { id, function: called } = call;
      const isThePages = !answered.has(id) && Object.hasOwn(question.tools ?? {}, called.name);
      if (!isThePages && !toApprove.includes(call)) continue;
      const runsOn = toApprove.includes(call) ? 'server' : 'page';
      writer.waitFor(
        `tool ${id}`,
        { id, runsOn },
        { tool: called.name, text: shown(called.arguments) },
      );
      answered.add(id);
    }
    return true;
  }

  function read(event: Field): boolean | void {
    const text = (key: string): string | undefined => event.get(key).text();
    const delta = event.get('delta');
    switch (event.get('type').word()) {
      case 'text_message_start':
      case 'text_message_content':
      case 'text_message_chunk':
        return say(text('messageId'), event.get('role').word(), pieceOf(delta));
      case 'reasoning_message_content':
      case 'reasoning_message_chunk':
      case 'thinking_text_message_content':
        return writer.step((thought ||= `thought ${++thoughts}`), {}, pieceOf(delta));
      case 'reasoning_message_end':
      case 'thinking_text_message_end':
        return endThought();
      case 'tool_call_start':
      case 'tool_call_args':
      case 'tool_call_chunk':
        return call(
          text('toolCallId'),
          text('toolCallName'),
          text('parentMessageId'),
          pieceOf(delta),
        );
      case 'tool_call_result':
        return result(text('messageId'), text('toolCallId'), contentOf(event.get('content')));
      case 'messages_snapshot':
        return void (snapshot = event.get('messages'));
      case 'state_snapshot':
        return void (state = event.get('snapshot').value ?? {});
      case 'state_delta':
        try {
          state =
            applyPatch(
              state,
              delta.items(limits.payloads).map(({ value }) => value),
            ) ?? {};
        } catch (error) {
          delta.report(`${causeOf(error)}, so the rest of this change of state is left out`);
        }
        return;
      case 'custom':
        if (text('name') === 'tessera') writer.payload(event.get('value').value);
        if (text('name') !== 'sources') return;
        for (const source of event.get('value').items()) {
          writer.source(source.get('title').text(), source.get('url').text());
        }
        return;
      case 'run_error':
        throw reported(event);
      case 'run_finished':
        return finish(event.get('outcome'));
    }
  }

  return {
    read,
    whole: () => false,
    end() {
      // A model refuses a history in which a call has no result, unless the next run supplies it.
      const wire = [...said.values()].flatMap((message) => {
        const kept = message.toolCalls?.filter(({ id }) => interrupts.length || answered.has(id));
        const toolCalls = kept?.length ? kept : undefined;
        return message.content !== undefined || toolCalls ? { ...message, toolCalls } : [];
      });
      return {
        wire: [...(earlier ? saidIn(earlier) : []), ...wire],
        carry: { state: state as Json, interrupts: interrupts.map(({ value }) => value as Json) },
      };
    },
  };
}
