import { blockStrings } from './en-blocks.js';
import { coreStrings } from './en-core.js';

export const en = {
  ...coreStrings,
  ...blockStrings,
  noLocation: 'Your location isn’t available. Type your address instead.',
  startChat: 'Start chat',
  menu: 'Menu',
  cancel: 'Cancel',
  confirmStartOver: 'Delete this conversation?',
  transcript: 'Download transcript',
  locating: 'Finding your location…',
  attach: 'Attach a file',
  remove: 'Remove {name}',
  fileTooLarge: 'Too large. The limit is {limit}.',
  tooManyFiles: 'Up to {limit} files at a time.',
  record: 'Record a voice note',
  recording: 'Recording',
  finishRecording: 'Finish recording',
  noMicrophone: 'The microphone isn’t available.',
  helpful: 'Helpful',
  unhelpful: 'Not helpful',
  regenerate: 'Regenerate',
  welcome: 'Hi there 👋',
  conversations: 'Conversations',
  newConversation: 'New conversation',
  noConversations: 'No conversations yet',
  seeAll: 'See all',
  starters: 'Suggested messages',
  rename: 'Rename',
  delete: 'Delete',
  save: 'Save',
  ended: 'Ended',
};

export type Strings = Record<keyof typeof en, string>;
