export type { Bot, Frame } from './bot.js';
export { chatOn, type Chat } from './chat.js';
export { expect } from './expect.js';
export { test } from './fixtures.js';
export type { ChatMessage, MessagePattern } from './transcript.js';
