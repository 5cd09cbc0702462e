import { expect, it } from 'vitest';
import { inspect } from '../../../src/dialects/source/inspect.js';

function checked(bot) {
  const text = JSON.stringify(bot, null, 2);
  const { dialects, problems } = inspect(text);
  const lines = text.split('\n');
  return {
    dialects,
    problems: problems.map(({ path, message, line }) => [path, message, lines[line - 1].trim()]),
  };
}

const reply = (_tdActionType, message) => ({
  _tdActionType,
  _tdActionId: 'a1',
  text: 'xxx',
  attributes: {
    disableInputMessage: false,
    commands: [
      { type: 'wait', time: 500 },
      { type: 'message', message },
    ],
  },
});

it('checks each reply and answer of a Tiledesk chatbot', () => {
  const link = (link) => ({
    text: 'Go',
    attributes: { attachment: { buttons: [{ type: 'url', value: 'A', link }] } },
  });
  const intents = [
    { intent_display_name: 'start', actions: [{ _tdActionType: 'intent', intentName: '#menu' }] },
    {
      intent_display_name: 'menu',
      actions: [reply('replyv2', link('{{site}}')), reply('reply', link('javascript:1'))],
    },
    {
      intent_display_name: 'thanks',
      actions: [reply('randomreply', { type: '${kind}', text: 'Thanks' })],
    },
    { intent_display_name: 'old', question: 'Map', answer: 'Here\ntdFrame:javascript:1' },
  ];
  expect(checked({ name: 'Fern', type: 'tilebot', language: 'en', intents })).toEqual({
    dialects: ['tiledesk', 'tiledesk', 'tiledesk', 'tiledesk'],
    problems: [
      [
        'intents[1].actions[1].attributes.commands[1].message.attributes.attachment.buttons[0].link',
        'not an allowed link URL, so this button is left out (in "menu")',
        '"link": "javascript:1"',
      ],
      [
        'intents[3].answer',
        expect.stringMatching(/frame URL.*\(in "old"\)/),
        expect.stringContaining('"answer"'),
      ],
    ],
  });
});

const type = 'application/vnd.lime.select+json';
const actions = [
  {
    type: 'SendMessage',
    settings: {
      id: '1',
      type: 'application/vnd.lime.chatstate+json',
      content: { state: 'composing', interval: 1000 },
    },
  },
  {
    type: 'SendMessage',
    settings: { id: '2', type, content: { text: 'Pot?', optons: [{ text: 'Clay' }] } },
  },
  {
    type: 'SendRawMessage',
    settings: { type, rawContent: '{"text":"Size?","options":{{sizes}}}' },
  },
  { type: 'SendRawMessage', settings: { type: '{{card@type}}', rawContent: '{{card@content}}' } },
  { type: 'SendRawMessage', settings: { type, rawContent: '{"text":"Size?","options":[{}]}' } },
  { type: 'TrackEvent', settings: { category: 'pots' } },
];
const states = {
  'a-1': {
    $title: 'Pots',
    $contentActions: [...actions.map((action) => ({ action })), { input: { bypass: false } }],
  },
};
const published = { settings: { flow: { states: [{ name: 'Pots', inputActions: actions }] } } };

it.each([
  [
    'as Builder exports it',
    { flow: states, globalActions: { $contentActions: [] } },
    'flow.a-1.$contentActions[#].action',
  ],
  ['in the older form', states, 'a-1.$contentActions[#].action'],
  ['as it is published', published, 'settings.flow.states[0].inputActions[#]'],
])('checks each message of a Blip flow %s', (_name, bot, action) => {
  const { dialects, problems } = checked(bot);
  expect(dialects).toEqual(['lime', 'lime', 'lime', 'lime']);
  expect(problems).toEqual([
    [
      `${action.replace('#', '1')}.settings.content.optons`,
      expect.stringContaining('did you mean options? (in "Pots")'),
      '"optons": [',
    ],
    [
      `${action.replace('#', '4')}.settings.rawContent.options[0].text`,
      expect.stringContaining('missing'),
      expect.stringContaining('"rawContent"'),
    ],
  ]);
});

it('takes a message with a flow or intents of its own for a message', () => {
  expect(checked({ text: 'Hi', flow: { id: 1 }, intents: [{ name: 'hello' }] })).toEqual({
    dialects: ['tiledesk'],
    problems: [],
  });
});
