import { Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { AnswerRecorder } from './answer-recorder.js';
import type { Bot } from './connectors/connector.js';
import type { RelayContext } from './context.js';
import type { Turn, VisitorMessage } from './conversation.js';
import { reportFailure } from './failure.js';
import { labelOf } from './log.js';
import { readQueued, type Sender } from './queued-message.js';
import { accountsOf } from './quotas.js';
import { ReplyWriter } from './reply-writer.js';
import { holdsSecret } from './secrets.js';
import { watchForStop } from './stop.js';
import type { Job } from './store/store.js';
import { storedConversation } from './stored-conversation.js';
import { endsWaiting } from './typing.js';

/** A message that has brought down this many instances is given up. */
const mostAttempts = 5;
/** A body that keeps arriving with no payload in it is given up after this many `botSeconds`. */
const keepAliveFactor = 10;

/** One attempt at a job. */
interface JobAttempt {
  readonly job: Job;
  readonly answer: AnswerRecorder;
  readonly message: VisitorMessage;
  readonly sender: Sender;
  readonly stopped?: AbortSignal;
}

/** Hands queued messages to the bot: one at a time in a conversation, all conversations at once. */
export class Dispatcher {
  private readonly workers = new Map<string, { again: boolean; done?: Promise<void> }>();
  private readonly interrupts = new Set<(reason: Error) => void>();
  private readonly sweeper: NodeJS.Timeout;
  private halted = false;

  constructor(
    private readonly context: RelayContext,
    private readonly bot: Bot,
  ) {
    this.sweeper = setInterval(() => this.sweep(), context.settings.takeoverSeconds * 100).unref();
  }

  /** Takes up the messages that a stopped or dead instance has left. */
  sweep(): void {
    this.context.store.abandoned().then(
      (ids) => ids.forEach((id) => this.wake(id)),
      () => undefined,
    );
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
    }, this.context.settings.stopSeconds * 1000);
    for (const { done } of this.workers.values()) await done;
    clearTimeout(timer);
    this.halted = true;
  }

  private async work(conversationId: string, worker: { again: boolean }): Promise<void> {
    const { store, log } = this.context;
    let job: Job | undefined;
    try {
      while (worker.again && !this.halted) {
        worker.again = false;
        job = await store.take(conversationId);
        while (job && !this.halted && (await this.answer(job))) job = await store.finish(job);
        if (job) await store.release(job);
      }
    } catch (error) {
      log.error('store-failed', { conversation: labelOf(conversationId), cause: causeOf(error) });
      // The message is still queued. Even if the store misses this release, the claim on the job
      // is no longer renewed, so a sweep finds it once the store is back.
      if (job) await store.release(job).catch(() => undefined);
    }
    this.workers.delete(conversationId);
  }

  /** False when the message must be answered again. */
  private async answer(job: Job): Promise<boolean> {
    const { context } = this;
    const answer = new AnswerRecorder(context.store, job);
    const { message, sender } = readQueued(job.message);
    const stop = this.bot.generates ? await watchForStop(context.store, job) : undefined;
    try {
      if (job.attempt > mostAttempts) throw new Error(`Given up after ${mostAttempts} attempts.`);
      await this.ask({ job, answer, message, sender, stopped: stop?.signal });
      await answer.end(stop?.signal.aborted);
    } catch (error) {
      // Another instance or the next start finishes the answer. In memory none can, so the visitor is told.
      if (this.halted && context.store.name !== 'memory') answer.mustRetry = true;
      await answer.end();
      if (answer.mustRetry) return false;
      const { id } = message;
      const frame = JSON.stringify({ ...reportFailure(context, job.conversationId, error), id });
      if (!answer.cut) await answer.write({ part: 'failure', id, time: Date.now(), frame });
    } finally {
      stop?.end();
      if (holdsSecret(message)) context.store.scrub();
    }
    return !answer.mustRetry;
  }

  /** Settles with the handler, or sooner when it falls silent or the relay halts. */
  private ask({ job, answer, message, sender, stopped }: JobAttempt): Promise<void> {
    const { settings, metrics, keepsHistory } = this.context;
    const { botSeconds } = settings;
    if (this.halted) return Promise.reject(new Error('The relay is stopping.'));
    return new Promise((resolve, reject) => {
      // An AbortSignal is costly, so the handler's is made only when it is first read.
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
      const onActivity = (): void => {
        if (!this.interrupts.has(interrupt)) return;
        const seconds = keepAliveFactor * botSeconds;
        if (Date.now() - spokeAt < seconds * 1000) silence.refresh();
        else interrupt(new Fault('timeout', `The bot sent nothing to show for ${seconds} s.`));
      };
      let waiting = this.bot.answersInTurn;
      let askedAt: number | undefined = spokeAt;
      const answered = (): void => {
        if (askedAt !== undefined) metrics.botAnswered(Date.now() - askedAt);
        askedAt = undefined;
      };
      const writer = new ReplyWriter(
        (entry) => {
          waiting &&= !endsWaiting(entry, message.id);
          spokeAt = Date.now();
          if (entry.part !== 'notice') answered();
          onActivity();
          return answer.write(entry);
        },
        keepsHistory,
        message.id,
      );
      const conversation = storedConversation(job.conversationId, this.context, writer);
      const turn = new HandlerTurn(conversation, controller, sender);
      const call = stopped && { stopped, accounts: accountsOf(sender.address, sender.user) };
      const run = async (): Promise<void> => {
        await writer.send((await this.bot.message(message, turn, onActivity, call)) ?? undefined);
        await writer.end();
        answered();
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
  readonly token: Turn['token'];
  readonly user: Turn['user'];
  readonly #controller: AbortController;

  constructor(
    conversation: Omit<Turn, 'signal'>,
    controller: AbortController,
    { token, user }: Sender,
  ) {
    this.token = token;
    this.user = user;
    ({ id: this.id, send: this.send, get: this.get, set: this.set } = conversation);
    this.#controller = controller;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }
}
