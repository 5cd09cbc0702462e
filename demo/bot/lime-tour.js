import { codeBlock, samplesIn } from './payloads.js';

const limeSample = samplesIn('lime');
const lime = (...titles) => titles.flatMap((title) => limeSample(title));
const whatsApp = (title) => [samplesIn('whatsapp')(title)].flat();

const mime = (name) => `application/vnd.lime.${name}+json`;
const plain = (value) => ({ type: 'text/plain', value });

/** A stop that only shows, and so ends by offering the next. */
const shows = (payloads) => ({ payloads: () => payloads });
/** A stop that ends in a question, which any later message would close. */
const asks = (payloads) => ({ payloads: () => payloads, waits: true });

const stops = new Map(
  Object.entries({
    Collection: asks(lime('Chat state', 'Mixed collection')),
    Select: asks(lime('Select')),
    Carousel: shows(lime('Carousel')),
    List: shows(lime('List')),
    Media: shows(lime('Image', 'Audio', 'Video', 'File')),
    Links: shows(lime('Web link', 'Web link in the panel', 'Call and share')),
    Location: asks(lime('Location', 'Location request')),
    'Checked input': asks(lime('Pattern input')),
    'Date input': asks(lime('Date input')),
    Secrets: asks(lime('Sensitive', 'Secret input')),
    'Copy and paste': shows(lime('Copy and paste')),
    Payment: shows(lime('Invoice', 'Payment receipt')),
    'Reaction and reply': {
      payloads: ({ id }) => [
        { type: mime('reaction'), content: { emoji: { values: [0x1f331] }, inReactionTo: { id } } },
        {
          type: mime('reply'),
          content: { replied: plain('Press the quote to go to your message.'), inReplyTo: { id } },
        },
      ],
    },
    'Help desk': asks(lime('Redirect', 'Ticket', 'Contact', 'Survey')),
    'Boarding pass': shows(lime('Boarding pass')),
    WhatsApp: asks(whatsApp('List')),
    'Persistent menu': shows(lime('Persistent menu')),
  }),
);
const names = [...stops.keys()];

const stopOption = (stop, text = stop) => ({ text, type: 'application/json', value: { stop } });
const select = (text, options) => ({
  type: mime('select'),
  content: { scope: 'immediate', text, options: [...options, { text: 'Menu' }] },
});
const onward = (text, next) =>
  select(text, [...(next ? [stopOption(next, `Next: ${next}`)] : []), { text: 'LIME tour' }]);

/** The labels that the rest of the bot answers, although they come in LIME. */
const exits = /^(menu|browse plants|track my order)$/i;

/** Shows a LIME answer as it arrived, but for a secret. */
function echo({ type, content }) {
  if (type === mime('sensitive')) return onward('That came as `sensitive`, and was not stored.');
  return onward(`The bot received:\n\n${codeBlock({ type, content })}`);
}

/** The reply to a message of the LIME tour, or `undefined` for any other message. */
export function limeTour(message) {
  const said = message.text ?? message.content;
  const words = typeof said === 'string' ? said.trim() : '';
  if (/^lime( tour)?$/i.test(words)) {
    return select(
      'Each of these is sent and answered in LIME.',
      names.map((name) => stopOption(name)),
    );
  }
  if (message.content === undefined || exits.test(words)) return undefined;
  const name = message.content?.stop;
  const stop = stops.get(name);
  if (!stop) return echo(message);
  const next = onward(undefined, names[names.indexOf(name) + 1]);
  return [...stop.payloads(message), ...(stop.waits ? [] : [next])];
}
