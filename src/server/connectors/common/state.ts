import type { Json } from '../../../model/json.js';
import type { Conversation } from '../../conversation.js';

/** Part of every key. It rises when a stored shape changes. */
const format = 1;

type Name<Shape> = keyof Shape & string;

/** A connector's values in the conversation store, where every instance finds them. */
export class State<Shape extends Record<string, Json>> {
  constructor(
    private readonly conversation: Conversation,
    private readonly owner: string,
  ) {}

  get<Key extends Name<Shape>>(name: Key): Promise<Shape[Key] | undefined> {
    return this.conversation.get(this.keyOf(name)) as Promise<Shape[Key] | undefined>;
  }

  set<Key extends Name<Shape>>(name: Key, value: Shape[Key] | undefined): Promise<void> {
    return this.conversation.set(this.keyOf(name), value);
  }

  /**
   * Notes these values as the message finds them. When an instance dies and the same message comes
   * again, they are put back, so that the bot is asked the same thing and not the next.
   */
  async checkpoint(messageId: string, names: readonly Name<Shape>[]): Promise<void> {
    type Checkpoint = { id: string; values: Shape };
    const key = this.keyOf('checkpoint');
    const saved = (await this.conversation.get(key)) as Checkpoint | undefined;
    if (saved?.id === messageId) {
      await Promise.all(names.map((name) => this.set(name, saved.values[name])));
    } else {
      const entries = await Promise.all(names.map(async (name) => [name, await this.get(name)]));
      await this.conversation.set(key, {
        id: messageId,
        values: Object.fromEntries(entries) as Json,
      });
    }
  }

  private keyOf(name: string): string {
    return `${this.owner}/${format}/${name}`;
  }
}
