import type { PanelContext } from '../panel-context.js';
import { isAccepted } from './accept.js';

/** Whether both the owner and the server take this type of file. */
export function canSend(
  file: Pick<File, 'name' | 'type'>,
  { options, store }: PanelContext,
): boolean {
  return isAccepted(file, options.accept) && isAccepted(file, store.chat.abilities.accept);
}
