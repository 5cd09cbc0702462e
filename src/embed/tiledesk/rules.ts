// A bot's rules. At a matching address the widget sends the rule's message, and the bot speaks first.
import type { Field } from '../../dialects/field.js';
import { attempt } from '../../model/attempt.js';
import type { TesseraChat } from '../element.js';
import { hasConversation } from '../stored-state.js';
import type { Trigger } from '../../model/triggers.js';
import { markShown, mayShow } from '../triggers/shown.js';

const HOUR_MS = 3_600_000;

const messageOf = (rule: Field): Field | undefined =>
  rule
    .get('do')
    .items()
    .map((action) => action.get('message'))
    .find((message) => message.get('text').present);

/** A rule is remembered as a trigger is. */
function asTrigger(rule: Field): Trigger {
  const hours = rule.get('when').get('triggerEvery').number();
  const everyMs = hours === undefined ? undefined : hours * HOUR_MS;
  return { id: rule.get('uid').text() ?? '', urls: [], afterMs: 0, everyMs, message: {} };
}

function matchesAddress(rule: Field): boolean {
  const when = rule.get('when');
  const pattern = when.get('urlMatches').text() ?? '';
  return when.present && !!attempt(() => new RegExp(pattern).test(location.href));
}

/**
 * Runs the first rule that is due, unless the visitor has a conversation or must fill in a form.
 * Returns the bots that its message names, if one ran.
 */
export function runRules(element: TesseraChat, rules: readonly Field[]): string | undefined {
  const isIdle = element.isConnected && !element.hidden && !element.open;
  if (!isIdle || hasConversation(element)) return undefined;
  const rule = rules.find(
    (each) => messageOf(each) && matchesAddress(each) && mayShow(element, asTrigger(each)),
  );
  const message = rule && messageOf(rule);
  if (!message) return undefined;
  markShown(element, asTrigger(rule));
  const { value: attributes } = message.get('attributes').parsed();
  // It is the rule that speaks, so the log never shows it as the visitor's.
  element.send({
    text: message.get('text').text(),
    attributes: { ...(attributes as object), subtype: 'info' },
  });
  return message
    .get('participants')
    .items()
    .map((bot) => bot.text())
    .join();
}
