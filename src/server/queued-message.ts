import type { User, VisitorMessage } from './conversation.js';
import { Refusal } from './requests.js';

/** Who sent a message. A visitor on this machine, with no proxy between, has no `address`. */
export interface Sender {
  readonly token?: string;
  readonly address?: string;
  readonly user?: User;
}

/** The first release wrote only the first two. */
type Stored = [message: VisitorMessage, token?: string | null, sender?: Sender];

export function writeQueued(
  message: Record<string, unknown>,
  { token, address, user }: Sender,
): string {
  try {
    return JSON.stringify(token || address ? [message, token, { address, user }] : [message]);
  } catch {
    throw new Refusal(400, 'The message is nested too deeply.');
  }
}

export function readQueued(text: string): { message: VisitorMessage; sender: Sender } {
  const [message, token, sender] = JSON.parse(text) as Stored;
  return { message, sender: { ...sender, token: token ?? undefined } };
}
