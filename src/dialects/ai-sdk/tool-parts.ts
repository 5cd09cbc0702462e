import type { Json } from '../../model/json.js';
import type { DeclaredTools } from '../../model/tools.js';
import type { Field } from '../field.js';
import { pieceOf } from '../turns/turn.js';
import { shown, type Writer } from '../turns/writer.js';
import type { Part } from './request.js';

const jsonAt = (chunk: Field, key: string): Json | undefined =>
  chunk.get(key).value as Json | undefined;

const nameOf = (part: Part): string =>
  (part.toolName ?? (part.type as string).slice('tool-'.length)) as string;

/** The part of a tool call, as its first chunk begins it. */
export function newToolPart(toolCallId: string, chunk: Field): Part {
  const toolName = chunk.get('toolName').text() ?? 'tool';
  const type = chunk.get('dynamic').flag()
    ? { type: 'dynamic-tool', toolName }
    : { type: `tool-${toolName}` };
  return { ...type, toolCallId, title: chunk.get('title').text() };
}

function readInput(part: Part, chunk: Field): void {
  part.callProviderMetadata ??= jsonAt(chunk, 'providerMetadata');
  part.input = jsonAt(chunk, 'input') ?? {};
}

/** Leaves a call that the stream has ended on for the visitor to approve, or for the page to run. */
export function waitForCall(part: Part, writer: Writer, tools: DeclaredTools = {}): void {
  const id = part.toolCallId as string;
  const content = { tool: nameOf(part), text: shown(part.input) };
  const isThePages = !part.state && !part.providerExecuted && Object.hasOwn(tools, content.tool);
  if (isThePages) part.state = 'input-available';
  else if (part.state !== 'approval-requested') return;
  writer.waitFor(`tool ${id}`, { id, runsOn: isThePages ? 'page' : 'server' }, content);
}

/** Updates the part, which goes back with later requests, and the step that the visitor sees. */
export function readToolChunk(type: string, chunk: Field, part: Part, writer: Writer): void {
  const id = `tool ${part.toolCallId as string}`;
  const tool = nameOf(part);
  const title = part.title as string | undefined;
  const show = (change: Parameters<Writer['step']>[1] = {}): void =>
    writer.step(id, { tool, title, text: shown(part.input), ...change });
  const fail = (): void => {
    const errorText = chunk.get('errorText').text() ?? '';
    Object.assign(part, { state: 'output-error', errorText });
    show({ state: 'failed', result: errorText });
  };
  part.providerExecuted ??= jsonAt(chunk, 'providerExecuted');
  part.toolMetadata = jsonAt(chunk, 'toolMetadata') ?? part.toolMetadata;

  switch (type) {
    case 'tool-input-start':
    case 'tool-input-delta':
      readInput(part, chunk);
      return writer.step(id, { tool, title }, pieceOf(chunk.get('inputTextDelta')));
    case 'tool-input-available':
      readInput(part, chunk);
      // A model may use the id of an earlier call again.
      part.state = part.output = part.errorText = undefined;
      return show({ state: 'running' });
    case 'tool-input-error':
      readInput(part, chunk);
      // The server would check the input against a named tool's schema each time it came back.
      Object.assign(part, { type: 'dynamic-tool', toolName: chunk.get('toolName').text() ?? tool });
      return fail();
    case 'tool-approval-request':
      part.state = 'approval-requested';
      part.approval = {
        id: jsonAt(chunk, 'approvalId'),
        signature: jsonAt(chunk, 'signature'),
        inputSchemaInput: jsonAt(chunk, 'inputSchemaInput'),
        descriptor: jsonAt(chunk, 'approvalDescriptor'),
        requestReason: jsonAt(chunk, 'reason'),
        isAutomatic: jsonAt(chunk, 'isAutomatic'),
      };
      return show();
    case 'tool-approval-response':
      part.state = 'approval-responded';
      part.callProviderMetadata = jsonAt(chunk, 'providerMetadata') ?? part.callProviderMetadata;
      part.approval = {
        ...part.approval,
        approved: !!chunk.get('approved').flag(),
        reason: chunk.get('reason').text(),
      };
      return;
    case 'tool-output-available': {
      const output = jsonAt(chunk, 'output');
      const state = chunk.get('preliminary').flag() ? 'running' : 'done';
      Object.assign(part, { state: 'output-available', output: output ?? null });
      return show({ state, result: shown(output) });
    }
    case 'tool-output-error':
      return fail();
    case 'tool-output-denied':
      part.state = 'output-denied';
      return show({
        state: 'declined',
        result: (part.approval?.reason as string | undefined) ?? '',
      });
  }
}
