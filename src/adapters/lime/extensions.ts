import { Field } from '../../dialects/field.js';
import { replyWith, type Answer } from '../../dialects/lime/answers.js';
import { readDocument } from '../../dialects/lime/content.js';
import { plainText } from '../../dialects/lime/document.js';
import { eventsOf, textBlocks } from '../../dialects/parts.js';
import type { UploadOptions } from '../../model/adapter.js';
import type { Button } from '../../model/buttons.js';
import type { ChatEvent, Delivery } from '../../model/events.js';
import { Fault } from '../../model/fault.js';
import { isRecord, parseJson, type Json, type JsonObject } from '../../model/json.js';
import { placeOf } from '../status.js';
import { transfer } from '../upload.js';
import { faultOf, succeeded } from './commands.js';
import type { Session } from './session.js';

/** What Blip's servers offer beside the protocol itself, for one bot. */
export interface Extensions {
  /** The bot's greeting, and with `button` its start button too. */
  welcome(): Promise<{ readonly events: ChatEvent[]; readonly button: boolean }>;
  menu(): Promise<Delivery>;
  resource(key: string, variables?: JsonObject): Promise<Answer>;
  upload(file: File, options: UploadOptions): Promise<string>;
}

/** Puts variables in place of `${name}`, in every string of the content. */
function fill(content: Json, variables: JsonObject): Json {
  const json = JSON.stringify(content).replace(/\$\{([\w.-]+)\}/g, (blank, name: string) => {
    const value = Object.hasOwn(variables, name) ? new Field(variables[name]) : undefined;
    return value ? JSON.stringify(value.text() ?? '').slice(1, -1) : blank;
  });
  return parseJson(json) as Json;
}

function documentOf(response: Field): Answer | undefined {
  const content = response.get('resource');
  if (!succeeded(response) || !content.present) return undefined;
  return { type: response.get('type').text() ?? plainText, content: content.value as Json };
}

export function extensionsOf(session: Pick<Session, 'command'>, bot: string): Extensions {
  const domain = bot.slice(bot.indexOf('@') + 1);

  const get = (path: string): Promise<Field> =>
    session.command({ method: 'get', to: `postmaster@${domain}`, uri: `lime://${bot}/${path}` });

  /** A server without profiles may never answer, which is the same as an empty profile. */
  const profile = (name: string): Promise<Answer | undefined> =>
    get(`profile/${name}`).then(documentOf, (fault: Fault) =>
      fault.code === 'timeout' ? undefined : Promise.reject(fault),
    );

  return {
    async welcome() {
      const [greeting, start, named] = await Promise.all(
        ['greeting', 'get-started', 'get-started-label'].map(profile),
      );
      const label = new Field((named ?? start)?.content).text() ?? '';
      const buttons: Button[] = start
        ? [{ label, intent: { kind: 'reply', reply: replyWith(start) } }]
        : [];
      const blocks = textBlocks(new Field(greeting?.content).text());
      return { events: eventsOf({ blocks, buttons }, 'profile-greeting'), button: !!start };
    },
    async menu() {
      const menu = await profile('persistent-menu');
      if (!isRecord(menu?.content)) return { events: [] };
      const value = new Field({ ...menu.content, scope: 'persistent' }, [], 'persistent-menu');
      const type = new Field(menu.type);
      const events = readDocument({ type, value }, 'bot').filter((event) => event.type === 'menu');
      return { events, problems: value.problems };
    },
    async resource(key, variables) {
      const response = await get(`resources/${encodeURIComponent(key)}`);
      const found = documentOf(response);
      if (!found) throw faultOf('the LIME server does not give it', response);
      return variables ? { ...found, content: fill(found.content, variables) } : found;
    },
    async upload(file, options) {
      const to = `postmaster@media.${domain}`;
      const response = await session.command({
        method: 'get',
        to,
        uri: '/upload-media-uri?secure=true',
      });
      const url = succeeded(response) && response.get('resource').url('frame');
      if (!url) throw faultOf('The LIME server gave no address to upload to', response);
      const headers = { 'Content-Type': file.type || 'application/octet-stream' };
      const { responseText } = await transfer(url, file, { ...options, headers });
      const uri = new Field(parseJson(responseText)).get('mediaUri').url('frame');
      if (!uri) throw new Fault('server', `${placeOf(url)} answered an upload without a mediaUri`);
      return uri;
    },
  };
}
