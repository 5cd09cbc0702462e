import type { Button } from '../../model/buttons.js';
import { Fault } from '../../model/fault.js';
import type { Json } from '../../model/json.js';
import type { Field } from '../field.js';
import { mediaOf } from '../parts.js';
import { pieceOf, reported, type Question, type Reader } from '../turns/turn.js';
import { shown, type Writer } from '../turns/writer.js';
import { continued, type Part } from './request.js';

const decisions = (['allow', 'decline'] as const).map((term): Button => ({
  label: '',
  term,
  intent: { kind: 'reply', reply: { dialect: 'ai-sdk', value: term === 'allow' } },
}));

const toolOf = (part: Part): string =>
  (part.title ?? part.toolName ?? (part.type as string).slice('tool-'.length)) as string;

/** Reads a UI message stream. */
export function readUiStream(writer: Writer, question: Question): Reader {
  const before = continued(question);
  const parts: Part[] = structuredClone(before?.parts ?? []);
  const open = new Map(parts.map((part) => [`tool ${part.toolCallId as string}`, part]));
  let finished = false;

  /** The part under way with this key, which is begun if its start never came. */
  function partFor(key: string, fresh: Part): Part {
    const part = open.get(key) ?? fresh;
    if (part === fresh) parts.push(part);
    open.set(key, part);
    return part;
  }

  function readProse(kind: string, phase: string, chunk: Field): void {
    const key = `${kind} ${chunk.get('id').text()}`;
    if (phase === 'start') open.delete(key);
    const part = partFor(key, { type: kind, text: '' });
    // Ids repeat from one model call to the next, and places do not.
    const id = `part-${parts.lastIndexOf(part)}`;
    const piece = pieceOf(chunk.get('delta'));
    part.text += piece;
    part.providerMetadata = (chunk.get('providerMetadata').value as Json) ?? part.providerMetadata;
    if (kind === 'reasoning') writer.step(id, phase === 'end' ? { state: 'done' } : {}, piece);
    // Text parts run on, since providers that cite start one at each citation, in mid-sentence.
    else writer.text(piece);
  }

  function readTool(phase: string, chunk: Field): void {
    const toolCallId = chunk.get('toolCallId').text();
    if (!toolCallId) return chunk.get('toolCallId').report('missing, so this step is left out');
    const id = `tool ${toolCallId}`;
    const name = chunk.get('toolName').text() ?? 'tool';
    const type = chunk.get('dynamic').flag()
      ? { type: 'dynamic-tool', toolName: name }
      : { type: `tool-${name}` };
    const value = (key: string): Json | undefined => chunk.get(key).value as Json | undefined;
    const part = partFor(id, { ...type, toolCallId, title: chunk.get('title').text() });
    const tool = toolOf(part);
    part.providerExecuted ??= value('providerExecuted');
    if (phase.startsWith('input')) {
      part.callProviderMetadata ??= value('providerMetadata');
      part.input = value('input') ?? {};
      // The server would check the input against a named tool's schema each time that it got it back.
      if (phase === 'input-error') Object.assign(part, { type: 'dynamic-tool', toolName: name });
    }
    if (phase === 'input-start' || phase === 'input-delta') {
      return writer.step(id, { tool }, pieceOf(chunk.get('inputTextDelta')));
    }
    const step = { tool, text: shown(part.input) };
    const errorText = chunk.get('errorText').text() ?? '';
    if (phase === 'output-available') {
      const state = chunk.get('preliminary').flag() ? 'running' : 'done';
      Object.assign(part, { state: phase, output: value('output') ?? null });
      writer.step(id, { ...step, state, result: shown(value('output')) });
    } else if (/error|denied/.test(phase)) {
      Object.assign(
        part,
        phase === 'output-denied' ? { state: phase } : { state: 'output-error', errorText },
      );
      writer.step(id, { ...step, state: 'failed', result: errorText });
    } else {
      writer.step(id, step);
      if (phase !== 'approval-request') return;
      const [signature, inputSchemaInput] = [value('signature'), value('inputSchemaInput')];
      part.state = 'approval-requested';
      part.approval = { id: value('approvalId'), signature, inputSchemaInput };
    }
  }

  function read(chunk: Field): void {
    const type = chunk.get('type').word() ?? '';
    const [, kind = '', phase = ''] = /^(\w+)-(.+)/.exec(type) ?? [];
    if (kind === 'text' || kind === 'reasoning') {
      if (/^(start|delta|end)$/.test(phase)) readProse(kind, phase, chunk);
    } else if (kind === 'tool') {
      if (/^(input|output|approval)-/.test(phase)) readTool(phase, chunk);
    } else if (kind === 'source') {
      writer.source(chunk.get('title', 'filename').text(), chunk.get('url').text());
    } else if (type === 'data-tessera') {
      writer.payload(chunk.get('data').value);
    } else if (type === 'file') {
      const media = mediaOf(chunk.get('mediaType').word()?.split('/')[0], chunk.get('url'));
      if (media) writer.block(media);
    } else if (type === 'start') {
      writer.wantedId = chunk.get('messageId').text();
    } else if (type === 'start-step') {
      parts.push({ type: 'step-start' });
      writer.endText();
    } else if (type === 'error') {
      throw reported(chunk.get('errorText', 'error'));
    } else if (type === 'abort') {
      throw new Fault(
        'cut',
        `The server aborted the reply (${chunk.get('reason').text() ?? 'no reason'})`,
      );
    } else if (type === 'finish') {
      const reason = chunk.get('finishReason').word() ?? '';
      finished = !/^(length|content-filter|error)$/.test(reason);
      if (!finished)
        throw new Fault('cut', `The model stopped early, with finishReason "${reason}"`);
    }
  }

  return {
    read,
    whole: () => finished,
    end() {
      if (parts.some(({ state }) => state === 'approval-requested')) writer.buttons = decisions;
      // A model refuses a history with an empty text, or with a call that has no result.
      const whole = parts.filter(({ type, toolCallId, state, text }) =>
        toolCallId ? state && state !== 'approval-responded' : type !== 'text' || text,
      );
      const said = whole.some(({ type, toolCallId }) => type === 'text' || toolCallId);
      return { wire: [{ id: before?.id ?? writer.id, parts: said ? whole : [] }] };
    },
  };
}
