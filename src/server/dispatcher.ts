import { Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import type { Bot } from './connectors/connector.js';
import type { Turn, VisitorMessage } from './conversation.js';
import { reportFailure } from './failure.js';
import type { Logger } from './log.js';
import type { Settings } from './settings.js';
import { ReplyWriter } from './reply-writer.js';
import type { Job, Store } from './store/store.js';
import { labelOf, storedConversation } from './stored-conversation.js';
import { AnswerRecorder } from './answer-recorder.js';
import { endsWaiting } from './typing.js';

/** A message that has brought down this many instances is given up. */
const mostAttempts = 5;
/** A body that keeps arriving with no payload in it is given up after this many `botSeconds`. */
const mostSilences = 10;

interface Parts {
  readonly store: Store;
  readonly log: Logger;
  readonly settings: Settings;
}

/** Hands queued messages to the bot: one at a time in a conversation, all conversations at once. */
export class Dispatcher {
  private readonly workers = new Map<string, { again: boolean; done?: Promise<void> }>();
  private readonly interrupts = new Set<(reason: Error) => void>();
  private readonly sweeper: NodeJS.Timeout;
  private halted = false;

  constructor(
    private readonly parts: Parts,
    private readonly bot: Bot,
  ) {
    const sweep = (): void => {
      parts.store.abandoned().then(
        (ids) => ids.forEach((id) => this.wake(id)),
        () => undefined,
      );
    };
    this.sweeper = setInterval(sweep, parts.settings.takeoverSeconds * 100).unref();
  }

  /** Tells that the conversation may have a message waiting. */
  wake(conversationId: string): void {
    if (this.halted) return;
    const running = this.workers.get(conversationId);
    if (running) return void (running.again = true);
    const worker: { again: boolean; done?: Promise<void> } = { again: true };
    this.workers.set(conversationId, worker);
    worker.done = this.work(conversationId, worker);
  }

  /** Lets the work under way finish for `stopSeconds`, then leaves the rest to other instances. */
  async stop(): Promise<void> {
    clearInterval(this.sweeper);
    const timer = setTimeout(() => {
      this.halted = true;
      for (const interrupt of this.interrupts) interrupt(new Error('The relay is stopping.'));
    }, this.parts.settings.stopSeconds * 1000);
    for (const { done } of this.workers.values()) await done;
    clearTimeout(timer);
    this.halted = true;
  }

  private async work(conversationId: string, worker: { again: boolean }): Promise<void> {
    const { store, log } = this.parts;
    try {
      while (worker.again && !this.halted) {
        worker.again = false;
        let job = await store.take(conversationId);
        while (job && !this.halted && (await this.answer(job))) job = await store.finish(job);
        if (job) await store.release(job);
      }
    } catch (error) {
      // The message is still queued, and is found again once the store is back.
      log.error('store-failed', { conversation: labelOf(conversationId), cause: causeOf(error) });
    }
    this.workers.delete(conversationId);
  }

  /** False when the message must be answered again. */
  private async answer(job: Job): Promise<boolean> {
    const { store, log } = this.parts;
    const answer = new AnswerRecorder(store, job);
    const [message, token] = JSON.parse(job.message) as [VisitorMessage, string?];
    try {
      if (job.attempt > mostAttempts) throw new Error(`Given up after ${mostAttempts} attempts.`);
      await this.ask(job, answer, message, token);
      await answer.end();
    } catch (error) {
      // On the embedded store no instance will take over, so the visitor is told.
      if (this.halted && this.parts.settings.redis) answer.lost = true;
      await answer.end();
      if (answer.lost) return false;
      const { id } = message;
      const frame = JSON.stringify({ ...reportFailure(log, job.conversationId, error), id });
      if (!answer.cut) await answer.write({ part: 'failure', id, time: Date.now(), frame });
    }
    return !answer.lost;
  }

  /** Settles with the handler, or sooner when it falls silent or the relay halts. */
  private ask(
    job: Job,
    answer: AnswerRecorder,
    message: VisitorMessage,
    token?: string,
  ): Promise<void> {
    const { botSeconds } = this.parts.settings;
    return new Promise((resolve, reject) => {
      // Its signal is costly, and Node makes it only when it is first read.
      const controller = new AbortController();
      const settle = (): void => {
        clearTimeout(silence);
        this.interrupts.delete(interrupt);
      };
      const interrupt = (reason: Error): void => {
        settle();
        reject(reason);
        controller.abort(reason);
      };
      const silence = setTimeout(() => {
        interrupt(new Fault('timeout', `The bot was silent for ${botSeconds} s.`));
      }, botSeconds * 1000);
      this.interrupts.add(interrupt);

      let spokeAt = Date.now();
      const heard = (): void => {
        if (!this.interrupts.has(interrupt)) return;
        const seconds = mostSilences * botSeconds;
        if (Date.now() - spokeAt < seconds * 1000) silence.refresh();
        else interrupt(new Fault('timeout', `The bot sent nothing to show for ${seconds} s.`));
      };
      let waiting = this.bot.answersInTurn;
      const writer = new ReplyWriter((entry) => {
        waiting &&= !endsWaiting(entry, message.id);
        spokeAt = Date.now();
        heard();
        return answer.write(entry);
      }, message.id);
      const conversation = storedConversation(job.conversationId, this.parts, writer);
      const turn = new HandlerTurn(conversation, controller, token);
      const run = async (): Promise<void> => {
        await writer.send((await this.bot.message(message, turn, heard)) ?? undefined);
        await writer.end();
        if (waiting) await writer.send({ control: 'typing', on: false });
      };
      run().then(() => resolve(settle()), interrupt);
    });
  }
}

class HandlerTurn implements Turn {
  readonly id: string;
  readonly send: Turn['send'];
  readonly get: Turn['get'];
  readonly set: Turn['set'];
  readonly #controller: AbortController;

  constructor(
    conversation: Omit<Turn, 'signal'>,
    controller: AbortController,
    readonly token?: string,
  ) {
    ({ id: this.id, send: this.send, get: this.get, set: this.set } = conversation);
    this.#controller = controller;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }
}
