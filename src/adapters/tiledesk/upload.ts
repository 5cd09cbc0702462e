import { Field } from '../../dialects/field.js';
import type { UploadOptions } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { parseJson } from '../../model/json.js';
import { transfer } from '../upload.js';
import type { Account } from './account.js';

/** The server answers 403 to a type that it does not take, as it does to a stranger. */
function explainRefusal({ status, responseText }: XMLHttpRequest): Fault | undefined {
  if (status === 413) {
    return new Fault('tooLarge', 'A file is over the server’s MAX_UPLOAD_FILE_SIZE');
  }
  const error = new Field(parseJson(responseText)).get('error').text();
  const isAboutType = status === 403 && error?.startsWith('File ');
  return isAboutType ? new Fault('wrongType', `Tiledesk refused an upload: ${error}`) : undefined;
}

/** Resolves to the file's URL. */
export async function upload(
  account: Account,
  file: File,
  options: UploadOptions,
): Promise<string> {
  const { api } = account.addresses;
  const url = `${api}${account.project.id}/files/chat`;
  const form = new FormData();
  // The server holds a file to its extension's type, and knows `.webm` only as video.
  const type = file.type === 'audio/webm' ? 'video/webm' : file.type;
  form.append('file', new Blob([file], { type }), file.name);
  const headers = { Authorization: await account.token() };
  const { responseText } = await transfer(url, form, { ...options, headers, explainRefusal });
  const filename = new Field(parseJson(responseText)).get('filename').text();
  if (!filename) throw new Fault('server', `${url} answered an upload without a filename`);
  return `${api}files?path=${encodeURIComponent(filename)}`;
}
