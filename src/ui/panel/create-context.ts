import type { PanelContext } from '../panel-context.js';
import { translator } from '../strings/translate.js';
import { press } from './press.js';

/** What follows from the store and the options, with no need of the panel. */
type Derived = 't' | 'press' | 'find' | 'formDrafts' | keyof PanelContext['options'];

/** Completes the context from what only the panel can give. */
export function createContext(own: Omit<PanelContext, Derived>): PanelContext {
  const { store, options } = own;
  const context: PanelContext = {
    ...options,
    ...own,
    t: translator(options.strings, options.locale),
    press: (button, message) => press(button, message, context),
    find: (id) => store.chat.messages.findLast((message) => message.id === id),
    formDrafts: {
      get: (key) => store.chat.formDrafts[key],
      save: (key, values) => store.dispatch({ type: 'form-draft', key, values }),
    },
  };
  return context;
}
