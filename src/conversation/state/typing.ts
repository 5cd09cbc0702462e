import type { Transaction } from './transaction.js';

/** Shows the typing dots for this long. Without `ms` it ends them, unless the bot has paused. */
export function setTyping(tx: Transaction, ms?: number): void {
  if (ms || tx.state.typing) tx.commands.push({ type: 'timer', timer: 'typing', ms });
  tx.state.typing = tx.state.paused || !!ms;
}
