// What the documentation's assistant says. A reply has `text`, and may have `sources` and a `call`.

const sections = { start: 'Quick start', formula: 'How much water', schedule: 'Schedules' };

const quickStart = `Make a client, and tell it which pot to water [1]:

\`\`\`js
import { Drip } from '@fernhill/drip';

const drip = new Drip({ host: 'greenhouse.local' });
await drip.pot('fern').water({ ml: 250 });
\`\`\`

To repeat that every week, give the pot a schedule [2].`;

const formula = String.raw`Drip treats the pot as a cylinder, and gives it a tenth of its volume [1]:

$$V = \frac{\pi d^2 h}{40}$$

With the diameter $d$ and the height $h$ in centimetres, $V$ is in millilitres.`;

const help = `I follow a script, and know four things. Try one of these:

- How do I water a pot from code?
- What is the formula?
- How much water for a 20 cm pot?
- Water the fern every 5 days`;

const numberIn = (text, byDefault) => Number(/\d+(\.\d+)?/.exec(text)?.[0] ?? byDefault);

function answer(question) {
  if (/\b(every|schedules?|days?)\b/i.test(question)) {
    const input = { pot: 'fern', days: numberIn(question, 7) };
    return { call: { toolName: 'save_schedule', input } };
  }
  if (/formula|math/i.test(question)) return { text: formula, sources: ['formula'] };
  if (/how much|cm\b/i.test(question)) {
    const input = { diameter: numberIn(question, 20) };
    return { call: { toolName: 'calculate_water', input } };
  }
  if (/code|start|install|example/i.test(question)) {
    return { text: quickStart, sources: ['start', 'schedule'] };
  }
  return { text: help };
}

/** What follows a call, once the page has run it or the visitor has declined. */
function afterCall({ type, state, input, output, errorText }) {
  if (state === 'output-denied' || /did not allow/.test(errorText)) {
    return { text: 'All right, nothing has changed.' };
  }
  if (state !== 'output-available') return { text: `That did not work. ${errorText ?? ''}` };
  return type === 'tool-calculate_water'
    ? {
        text: `Give it **${output.ml} ml**, a tenth of its volume [1]. I have filled in the calculator on this page.`,
        sources: ['formula'],
      }
    : {
        text: `Saved: the ${input.pot} is watered every ${input.days} days [1].`,
        sources: ['schedule'],
      };
}

/** The next reply to a list of the AI SDK's UI messages. */
export function replyTo(messages, pageUrl) {
  const { role, parts = [] } = messages.at(-1) ?? {};
  const call = role === 'assistant' && parts.findLast(({ toolCallId }) => toolCallId);
  const reply = call ? afterCall(call) : answer(parts.map(({ text }) => text).join(' '));
  const sources = reply.sources?.map((id) => ({ title: sections[id], url: `${pageUrl}#${id}` }));
  return { ...reply, sources };
}
