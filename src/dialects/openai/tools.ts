import type { Json, JsonObject } from '../../model/json.js';
import type { DeclaredTools } from '../../model/tools.js';
import { toolList } from '../turns/turn.js';

/** One call as the model made it. `step` is the id of its block, since call ids may repeat. */
export type Call = { id: string; name: string; arguments: string; step: string };

/** What the model wrote between two sets of results. */
export type Round = { content: string; calls: Call[] };

/** Providers refuse an empty list. */
export function functionTools(tools: DeclaredTools | undefined): JsonObject[] | undefined {
  const list = toolList(tools).map((tool) => ({ type: 'function', function: tool }));
  return list.length ? list : undefined;
}

/** A round as messages: the model's own, and one with the result of each call. */
export function roundMessages({ content, calls }: Round, resultOf: (call: Call) => string): Json[] {
  if (!calls.length) return content ? [{ role: 'assistant', content }] : [];
  const toolCalls = calls.map(({ id, name, arguments: input }) => ({
    id,
    type: 'function',
    function: { name, arguments: input.trim() || '{}' },
  }));
  return [
    { role: 'assistant', content: content || null, tool_calls: toolCalls },
    ...calls.map((call) => ({ role: 'tool', tool_call_id: call.id, content: resultOf(call) })),
  ];
}
