import type { PanelContext } from './panel-context.js';
import { withStrings } from './strings/translate.js';

/**
 * Waits for the code that a press needs. If it cannot be had, the visitor is told at once and
 * nothing happens later: the next press tries again.
 */
export async function loadOnPress<Module>(
  loading: Promise<Module>,
  { t, notify, owner }: PanelContext,
): Promise<Module | undefined> {
  try {
    return await withStrings(loading);
  } catch (error) {
    notify(t('unreachable'), { brief: true });
    owner.report(error);
    return undefined;
  }
}
