import type { Field } from '../../dialects/field.js';
import type { ListedConversation } from '../../model/adapter.js';
import type { Account } from './account.js';
import { isOfProject } from './conversation-id.js';

function readRow(row: Field, account: Account, ended: boolean): ListedConversation[] {
  const id = row.get('conversWith', 'key').text();
  // The chat API lists the user's conversations in every project.
  if (!isOfProject(id, account)) return [];
  const sender = row.get('sender').text();
  const isHidden = sender === 'system' || row.get('attributes').get('subtype').present;
  const isReply = !isHidden && sender !== account.user;
  return [
    {
      id,
      ended,
      time: row.get('timestamp').number() ?? 0,
      preview: isHidden ? undefined : row.get('last_message_text').text(),
      sender: isReply ? row.get('sender_fullname').text() : undefined,
      // The server says whether there is anything unread, but not how much.
      unread: Number(isReply && !ended && !!row.get('is_new').flag()),
    },
  ];
}

/** The latest 200 open and 200 closed conversations, newest first. */
export async function listConversations(account: Account): Promise<ListedConversation[]> {
  const [open, closed] = await Promise.all([
    account.list('conversations'),
    account.list('archived_conversations'),
  ]);
  // While one is being closed or reopened it is in both lists, and the later row counts.
  const rows = [
    ...open.flatMap((row) => readRow(row, account, false)),
    ...closed.flatMap((row) => readRow(row, account, true)),
  ].sort((a, b) => b.time - a.time);
  return rows.filter((row) => rows.find(({ id }) => id === row.id) === row);
}
