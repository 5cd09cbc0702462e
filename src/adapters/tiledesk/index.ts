import type { CreateAdapter } from '../../model/adapter.js';
import { rejectAsNotLoaded } from '../../model/fault.js';
import { AdapterRecord } from '../adapter-record.js';
import { Connection } from './connection.js';
import type { TiledeskRecord } from './record.js';
import { isId } from './server.js';

/** A direct connection to a Tiledesk project, in the cloud or self-hosted. */
export const createTiledeskAdapter: CreateAdapter = (host, settings) => {
  const projectId = settings.option('project')?.trim();
  if (!isId(projectId)) {
    throw new Error('the tiledesk adapter needs a project id in the attribute project');
  }
  const named = settings.option('conversation');
  if (named && !isId(named)) throw new Error('the attribute conversation is not a Tiledesk id');

  const record: TiledeskRecord = new AdapterRecord(host);
  // Version 0.1 stored a signed-in visitor's token too.
  if (record.value.guest === false && record.value.token) record.update({ token: undefined });
  const connection = new Connection(host, settings, record, projectId);
  return {
    signsEachRequest: true,
    send: async (outgoing) => (await connection.ready()).sender.send(outgoing),
    async upload(file, options) {
      const { upload } = await import('./upload.js').catch(rejectAsNotLoaded);
      return upload((await connection.ready()).account, file, options);
    },
    async list() {
      const { listConversations } = await import('./list.js').catch(rejectAsNotLoaded);
      return listConversations((await connection.ready()).account);
    },
    read: () => connection.session?.broker.markRead(connection.session.requestId),
    close: () => connection.close(),
  };
};
