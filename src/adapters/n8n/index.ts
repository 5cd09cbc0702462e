import { Field } from '../../dialects/field.js';
import { earlierThan } from '../../dialects/n8n/history.js';
import { filesOf, readAnswer, sendMessage, type Workflow } from '../../dialects/n8n/index.js';
import type { Question } from '../../dialects/turns/turn.js';
import type { Writer } from '../../dialects/turns/writer.js';
import type { CreateAdapter } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { causeOf, type JsonObject } from '../../model/json.js';
import { pause } from '../pause.js';
import { readText } from '../read.js';
import { placeOf } from '../status.js';
import { createTurnAdapter, post } from '../turns/adapter.js';
import { questionOf, sessionOf } from '../turns/history.js';
import { showDots } from '../turns/reply.js';
import { joinExecution, type Execution } from './execution.js';

const SESSION_WAIT_MS = 5000;

/** With files, the same fields go as a multipart form. */
function bodyOf(question: Question): JsonObject | FormData {
  const fields = sendMessage(question);
  const files = filesOf(question);
  if (!files.length) return fields;
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (value !== undefined)
      form.set(name, typeof value === 'string' ? value : JSON.stringify(value));
  }
  for (const { url, name, mime } of files) {
    // Not by `fetch`, which a page's Content-Security-Policy may forbid for `data:`.
    const binary = atob(url.slice(url.indexOf(',') + 1));
    const bytes = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
    form.append('files', new Blob([bytes], { type: mime }), name);
  }
  return form;
}

/** The webhook of n8n's Chat Trigger. */
export const createN8nAdapter: CreateAdapter = (host, settings) => {
  const lifetime = new AbortController();
  const { signal } = lifetime;
  const sessionId = sessionOf(host, settings);
  const origin = /^\w+:\/\/[^/?#]+/.exec(settings.endpoint)?.[0] ?? '';
  let execution: Execution | undefined;

  const workflow: Workflow = {
    origin,
    lock: () => host.deliver({ events: [{ type: 'input', input: { locked: true } }] }),
    started(executionId, token) {
      const query = { sessionId, executionId, isPublic: 'true', ...(token && { token }) };
      const url = new URL(`/chat?${new URLSearchParams(query)}`, origin.replace(/^http/, 'ws'));
      execution?.close();
      execution = joinExecution(host, url, backend, backend.reader);
    },
  };
  const backend = {
    name: 'an n8n answer',
    accept: 'text/plain',
    files: 'inline',
    body: bodyOf,
    reader: (writer: Writer) => readAnswer(writer, workflow),
  } as const;
  const turns = createTurnAdapter(host, settings, backend);

  async function loadSession(): Promise<void> {
    // Read before the request, since what the visitor sends meanwhile is not in the answer.
    const log = host.messages();
    const body = { action: 'loadPreviousSession', sessionId };
    const response = await post(settings, { accept: 'application/json' }, body, signal);
    const earlier = earlierThan(log, new Field(await readText(response)).parsed());
    if (earlier.length) host.prepend(earlier);
  }

  /** The answer is a page for people, without CORS headers, so it goes unread. */
  async function resume(link: string): Promise<void> {
    host.deliver({ events: [{ type: 'input', input: {} }] });
    if (execution?.waiting) showDots(host, true);
    await fetch(link, { mode: 'no-cors', signal }).catch((error) => {
      throw new Fault('unreachable', `${placeOf(link)} is unreachable (${causeOf(error)})`);
    });
  }

  // A lock belongs to an execution's socket, which ended with the page before.
  host.deliver({ events: [{ type: 'input', input: {} }] });
  const loaded = loadSession().catch((error) => {
    if (!signal.aborted)
      host.report(new Fault('server', `Earlier messages did not load: ${causeOf(error)}`));
  });

  // The first message waits, or the session might come back with it in it.
  const ready = Promise.race([loaded, pause(SESSION_WAIT_MS, signal)]);

  return {
    ...turns,
    async send(outgoing) {
      await ready;
      const { dialect, value } = outgoing.utterance.reply ?? {};
      if (dialect === 'n8n' && typeof value === 'string') return resume(value);
      const question = execution?.waiting && questionOf(host, settings, outgoing);
      if (!question) return turns.send(outgoing);
      const files = question.last.files.map(({ url, name, mime }) => ({
        name,
        type: mime,
        data: url,
      }));
      execution?.send({ ...sendMessage(question), files });
    },
    stop() {
      turns.stop();
      execution?.close();
    },
    close() {
      lifetime.abort();
      turns.close();
      execution?.close();
    },
  };
};
