// The designer's controls. A new attribute of the widget needs one entry here and nothing else.
import { MOST_STARTERS } from '../model/starters.js';
import { Schedule } from '../model/hours/schedule.js';
import { causeOf } from '../model/json.js';
import { readTriggers } from '../model/triggers.js';
import { absolute, fileAddressError } from './address.js';

/** The widget's translations, listed by the build. */
declare const LANGUAGES: readonly string[];

export const groups = ['Look', 'Place', 'Words', 'Hours', 'Before the chat'] as const;

export interface Control {
  readonly group: (typeof groups)[number];
  readonly label: string;
  readonly input: 'text' | 'lines' | 'number' | 'colour' | 'segments' | 'select';
  /** The placeholder. */
  readonly hint?: string;
  /** For segments and a select: each value and its label. */
  options?(): Record<string, string>;
  /** The value that stands for the widget's own default, where that is not the empty one. */
  readonly initial?: string;
  /** Why the widget would refuse this value, if it would. */
  error?(value: string): string | undefined;
  /** By default, the attribute of the control's name with the value as it is. */
  attributes?(value: string): Record<string, string>;
  /** An inline chat has no launcher, and no use for this. */
  readonly bubbleOnly?: boolean;
  /** The widget reads it once, so the preview starts again when it changes. */
  readonly restarts?: boolean;
}

function languages(): Record<string, string> {
  const names = new Intl.DisplayNames('en', { type: 'language' });
  const named = LANGUAGES.map((tag) => [tag, names.of(tag) ?? tag] as const);
  return {
    '': 'The page’s',
    ...Object.fromEntries(named.sort((a, b) => a[1].localeCompare(b[1]))),
  };
}

const asColour = (value: string): string | undefined =>
  [value.trim(), `#${value.trim()}`].find((colour) => CSS.supports('color', colour));

const offset = (label: string): Control => ({
  group: 'Place',
  label,
  input: 'number',
  hint: '20',
  bubbleOnly: true,
  error: (value) => (Number(value) >= 0 ? undefined : 'Give a number of pixels, 0 or more.'),
});

const words = (label: string, hint: string): Control => ({
  group: 'Words',
  label,
  input: 'text',
  hint,
});

const linesOf = (text: string): string[] =>
  text.split(/[\r\n]+/).flatMap((line) => line.trim() || []);

const field = (name: string, type: string, label: string): object => ({
  name,
  type,
  label,
  mandatory: true,
});

const preChatForms: Record<string, string> = {
  contact: '',
  email: JSON.stringify([field('email', 'email', 'Email')]),
  consent: JSON.stringify([field('consent', 'checkbox', 'I agree that this chat is stored')]),
};

const colourError = (value: string): string | undefined =>
  asColour(value) ? undefined : 'Give a CSS colour, such as #1f7a4d or teal.';

function scheduleError(hours: string, timeZone?: string): string | undefined {
  try {
    return void new Schedule(hours, timeZone);
  } catch (error) {
    return `${causeOf(error).replace(/^cannot|^it/, (word) => word.charAt(0).toUpperCase() + word.slice(1))}.`;
  }
}

/** JSON as it is, or else one message for every page. */
const triggersIn = (value: string): string =>
  /^\s*(\{|\[\s*[{\]])/.test(value)
    ? value.trim()
    : JSON.stringify([{ after: 20, message: value.trim() }]);

function triggersError(value: string): string | undefined {
  const complaints: string[] = [];
  readTriggers(triggersIn(value), (message) => complaints.push(message));
  return complaints[0];
}

const table = {
  color: {
    group: 'Look',
    label: 'Colour',
    input: 'colour',
    error: colourError,
    attributes: (value) => ({ color: asColour(value) ?? '' }),
  },
  header: {
    group: 'Look',
    label: 'Header',
    input: 'text',
    hint: 'A CSS colour for the title bar',
    error: colourError,
    attributes: (value) => ({ style: `--tessera-header-surface: ${asColour(value)}` }),
  },
  theme: {
    group: 'Look',
    label: 'Theme',
    input: 'segments',
    initial: 'auto',
    options: () => ({ auto: 'Auto', light: 'Light', dark: 'Dark' }),
  },
  avatar: {
    group: 'Look',
    label: 'Avatar URL',
    input: 'text',
    hint: 'media/logo.svg',
    error: fileAddressError,
    attributes: (value) => ({ avatar: absolute(value) }),
  },
  logo: {
    group: 'Look',
    label: 'Logo URL',
    input: 'text',
    hint: 'media/wordmark.svg',
    error: fileAddressError,
    attributes: (value) => ({ logo: absolute(value) }),
  },
  mode: {
    group: 'Place',
    label: 'Mode',
    input: 'segments',
    initial: 'bubble',
    restarts: true,
    options: () => ({ bubble: 'Bubble', inline: 'Inline', sidebar: 'Sidebar' }),
  },
  position: {
    group: 'Place',
    label: 'Side',
    input: 'segments',
    bubbleOnly: true,
    // Without the attribute, the launcher goes left on a right-to-left page.
    options: () => ({ '': 'By page', left: 'Left', right: 'Right' }),
  },
  'offset-x': offset('From the side'),
  'offset-y': offset('From the bottom'),
  heading: words('Heading', 'Chat'),
  subheading: words('Subheading', 'Under the heading'),
  lang: { group: 'Words', label: 'Language', input: 'select', options: languages },
  placeholder: {
    ...words('Placeholder', 'In the text field'),
    attributes: (placeholder) => ({ strings: JSON.stringify({ placeholder }) }),
  },
  greeting: {
    ...words('Greeting', 'The first message. Markdown works.'),
    input: 'lines',
    restarts: true,
  },
  hours: {
    group: 'Hours',
    label: 'People answer',
    input: 'text',
    hint: 'Mon-Fri 9-17; Sat 10-14',
    error: (value) => scheduleError(value),
  },
  'time-zone': {
    group: 'Hours',
    label: 'Time zone',
    input: 'text',
    hint: 'Europe/London',
    error: (value) => scheduleError('24/7', value.trim()) && 'Give a zone such as Europe/London.',
  },
  'away-message': {
    group: 'Hours',
    label: 'While away',
    input: 'text',
    hint: 'Shown outside those hours',
  },
  home: {
    group: 'Before the chat',
    label: 'Opens on',
    input: 'segments',
    restarts: true,
    options: () => ({ '': 'The chat', on: 'Home' }),
  },
  starters: {
    group: 'Before the chat',
    label: 'Starters',
    input: 'lines',
    hint: 'Suggested first messages, one on each line',
    error: (value) =>
      linesOf(value).length > MOST_STARTERS ? `Give up to ${MOST_STARTERS} lines.` : undefined,
    attributes: (value) => ({ starters: JSON.stringify(linesOf(value)) }),
  },
  conversations: {
    group: 'Before the chat',
    label: 'Conversations',
    input: 'segments',
    initial: 'one',
    restarts: true,
    options: () => ({ one: 'One', many: 'Many' }),
  },
  teaser: {
    group: 'Before the chat',
    label: 'Teaser',
    input: 'text',
    hint: 'Beside the closed launcher',
    bubbleOnly: true,
    restarts: true,
  },
  triggers: {
    group: 'Before the chat',
    label: 'Trigger',
    input: 'lines',
    hint: 'A message to show after 20 seconds, or the JSON of several',
    bubbleOnly: true,
    restarts: true,
    error: triggersError,
    attributes: (value) => ({ triggers: triggersIn(value) }),
  },
  'pre-chat': {
    group: 'Before the chat',
    label: 'Ask first',
    input: 'select',
    restarts: true,
    options: () => ({
      '': 'Nothing',
      contact: 'Name and email',
      email: 'Email',
      consent: 'Consent',
    }),
    attributes: (value) => ({ 'pre-chat': preChatForms[value] ?? '' }),
  },
} satisfies Record<string, Control>;

export type ControlName = keyof typeof table;

export const controls: Readonly<Record<ControlName, Control>> = table;
