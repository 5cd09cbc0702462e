import type { Reply } from '../../model/buttons.js';
import { isRecord } from '../../model/json.js';

// The adapter shows forms and buttons of its own, whose answers are not messages to the server.
// They are stored with the log, so the names below are part of stored format 1.

const DIALECT = 'tiledesk-desk';

/** `intake` is the pre-chat form, or the choice of a department. */
const NAMES = ['intake', 'rating', 'close'] as const;

export interface Command {
  readonly name: (typeof NAMES)[number];
  readonly department?: string;
}

export const commandReply = (name: Command['name'], department?: string): Reply => ({
  dialect: DIALECT,
  value: { ask: name, department },
});

export function commandOf(reply: Reply | undefined): Command | undefined {
  if (reply?.dialect !== DIALECT || !isRecord(reply.value)) return undefined;
  const { ask, department } = reply.value;
  const name = NAMES.find((known) => known === ask);
  return name && { name, department: typeof department === 'string' ? department : undefined };
}

/** The name of the form's field that picks a department. */
export const DEPARTMENT_FIELD = 'departmentId';
