import { join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';

const idPrefix = 'stored-conversation-';

/** POSTs a frame as user number `n`, about that user's conversation. */
export async function postAs(url, n, frame) {
  const body = JSON.stringify({ conversationId: idPrefix + n, ...frame });
  const headers = { authorization: `user-${n}` };
  return (await fetch(`${url}/chat`, { method: 'POST', headers, body })).json();
}

/** Copies user 1's conversation for users 2 to `count`. Talking that much would take minutes. */
export function multiply(folder, count) {
  const database = new sqlite.Database(join(folder, 'relay.db'));
  database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF; BEGIN');
  const own = { key: 'n', conversation: 'n', user: "'user-' || n" };
  for (const table of ['conversations', 'messages', 'entries']) {
    const columns = database
      .all(`PRAGMA table_info(${table})`)
      .map(({ name }) =>
        table === 'conversations' && name === 'id' ? `'${idPrefix}' || n` : (own[name] ?? name),
      );
    database.exec(`
      WITH RECURSIVE copies(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM copies WHERE n < ${count}),
        original AS MATERIALIZED (SELECT * FROM ${table})
      INSERT INTO ${table} SELECT ${columns} FROM copies CROSS JOIN original`);
  }
  database.exec('COMMIT');
  database.close();
}
