import type { Field } from '../../dialects/field.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import type { ChatEvent } from '../../model/events.js';
import { Fault } from '../../model/fault.js';
import { safeUrl } from '../../model/url.js';
import type { Account } from './account.js';
import { tellPage } from './happenings.js';
import { ownIdOf, readMessage } from './incoming.js';
import { recall, remember } from './memo.js';
import { askOf } from './intake.js';

/** The server's side of one conversation, as it reaches the visitor. */
export interface Thread {
  /** Handles what the broker published, and returns the id of a message to acknowledge. */
  hear(topic: string, payload: Field): string | undefined;
  /** Shows what the server has and the log lacks. */
  catchUp(): Promise<void>;
  /** Whether the server is known to have the visitor's message. */
  has(id: string): boolean;
  /** Names the project in the header, and offers to close the chat. */
  greet(): void;
  end(): void;
}

const labelOf = (message: Field): Field => message.get('attributes').get('messagelabel');
const newsOf = (message: Field): string | undefined => labelOf(message).get('key').word();
const timeOf = (message: Field): number => message.get('timestamp').number() ?? Date.now();

export function openThread(host: AdapterHost, settings: AdapterSettings, account: Account): Thread {
  const { project, request } = account;
  /** The visitor's messages: our id by the server's. */
  const echoes = new Map<string | undefined, string | undefined>();
  const avatar = safeUrl(
    project.widget.get('logoChat').text()?.replace(/^\w+$/, '') ?? '',
    'media',
  );
  const desk: ChatEvent = { type: 'agent', name: project.name, avatar };
  const closeButton = {
    label: project.label('CLOSE_CHAT') ?? 'End chat',
    intent: { kind: 'reply', reply: askOf('close'), silent: true },
  } as const;

  /** Several signs tell of one closing, so they share an id. */
  function end(mayRate = true): void {
    const id = `${request}:closed:${recall(host).reopened ?? 0}`;
    const asked = settings.option('rating');
    const rates = asked ? !/^(off|false)$/i.test(asked) : project.widget.get('nativeRating').flag();
    const rating = { kind: 'rating', question: { term: 'rate' }, scale: 5, stars: true } as const;
    const blocks = [{ ...rating, comment: true, reply: askOf('rating') }];
    const question: ChatEvent[] =
      mayRate && rates !== false ? [{ type: 'message', message: { id, blocks } }] : [];
    host.deliver({ id, events: [...question, { type: 'end' }] });
  }

  function noteReopening(message: Field): void {
    if (newsOf(message) !== 'chat_reopened') return;
    remember(host, { reopened: Math.max(timeOf(message), recall(host).reopened ?? 0) });
  }

  /** History is read again on each connection, so nothing here may undo later news. */
  function newsEvents(message: Field): ChatEvent[] {
    const news = newsOf(message);
    const time = timeOf(message);
    const { reopened = 0, staffed = 0 } = recall(host);
    if (news === 'chat_reopened') return [{ type: 'end', reopened: true }];
    if (news === 'user_banned' || (news === 'chat_closed' && time >= reopened)) {
      end(news === 'chat_closed');
    }
    const member = labelOf(message).get('parameters').get('member_id').text() ?? 'system';
    const joins = news === 'member_joined_group';
    if ((!joins && news !== 'member_left_group') || [account.user, 'system'].includes(member)) {
      return [];
    }
    const isBot = member.startsWith('bot_');
    if ((joins || isBot) && time >= staffed) remember(host, { bot: joins && isBot, staffed: time });
    if (isBot) return [];
    const to = labelOf(message).get('parameters').get('firstname', 'fullname').text();
    return joins ? [{ type: 'handoff', to }] : [desk];
  }

  function take(message: Field, when: 'now' | 'missed' | 'past'): boolean {
    const own = message.get('sender').text() === account.user;
    if (own) echoes.set(message.get('message_id').text(), ownIdOf(message));
    const { events, ...delivery } = readMessage(message, own, settings);
    const stale = when === 'now' ? /^end$/ : /^(end|wait|navigate)$/;
    const kept = events.filter(({ type }) => !stale.test(type));
    const news = own ? [] : newsEvents(message);
    host.deliver({ ...delivery, events: [...kept, ...news], past: when === 'past' });
    return own;
  }

  function noteStatus(update: Field, serverId?: string): void {
    const id = echoes.get(serverId);
    const status = update.get('status').number() ?? 0;
    if (!id || (status >= 0 && status < 150)) return;
    host.deliver({ events: [{ type: 'receipt', id, state: status < 0 ? 'failed' : 'delivered' }] });
  }

  return {
    end,
    has: (id) => [...echoes.values()].includes(id),
    greet() {
      host.deliver({ id: `${request}:desk`, events: [desk] });
      if (!recall(host).begun) return;
      host.deliver({ events: [{ type: 'menu', menu: { buttons: [closeButton] } }] });
    },
    hear(topic, payload) {
      const [kind, conversation, ...rest] = topic.split('/');
      if (conversation !== request) return undefined;
      const news = `${kind} ${rest.at(-1)}`;
      if (news === 'conversations clientdeleted') end();
      if (news === 'conversations clientupdated') {
        tellPage('onConversationUpdated', { conversation: payload.value });
      }
      if (news === 'messages clientupdated') noteStatus(payload, rest[0]);
      if (news !== 'messages clientadded') return undefined;
      if (!payload.get('message_id').present) {
        host.report(
          new Fault('server', 'Tiledesk sent a message that is too large, or not its JSON'),
        );
        return undefined;
      }
      noteReopening(payload);
      tellPage('onMessageCreated', { message: payload.value });
      return take(payload, 'now') ? undefined : payload.get('message_id').text();
    },
    async catchUp() {
      const { begun, adopted } = recall(host);
      if (!begun) return;
      const listed = await account.list(`conversations/${request}/messages`);
      const messages = listed.filter((message) => message.get('message_id').present).reverse();
      messages.forEach(noteReopening);
      for (const message of messages) take(message, adopted ? 'past' : 'missed');
      if (adopted) remember(host, { adopted: false });
    },
  };
}
