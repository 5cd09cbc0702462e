import type { Locator } from '@playwright/test';

/** How the kit plays the visitor: at once in a test, at a human pace in a video. */
export interface Actor {
  click(control: Locator, options?: { timeout?: number }): Promise<void>;
  type(field: Locator, text: string): Promise<void>;
  /** Takes in a reply before the next step. */
  read(text: string): Promise<void>;
}

export const quickActor: Actor = {
  click: (control, options) => control.click(options),
  type: (field, text) => field.fill(text),
  read: () => Promise.resolve(),
};
