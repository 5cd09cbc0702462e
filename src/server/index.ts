import { createRelay, type ChatServer, type ChatServerOptions } from './relay.js';

export type { Conversation, Handler, Reply, User, VisitorMessage } from './conversation.js';
export type { ChatServer, ChatServerOptions };

/** The relay: the widget's files at `/tessera/` and the chat at `/chat`. A wrong option throws. */
export function createChatServer(options: ChatServerOptions = {}): ChatServer {
  return createRelay(options).chat;
}
