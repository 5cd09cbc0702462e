import type { Json } from './json.js';
import type { Term } from './terms.js';

/** How to answer. `value` is opaque: only the dialect or adapter named by `dialect` reads it. */
export interface Reply {
  readonly dialect: string;
  readonly value?: Json;
}

/** A new tab, the host page itself, or the viewer inside the panel. */
export type Target = 'tab' | 'page' | 'viewer';

export interface OpenIntent {
  readonly kind: 'open';
  readonly url: string;
  readonly target: Target;
  /** Sent unseen as well, for platforms that tell the bot about a followed link. */
  readonly reply?: Reply;
}

export type Intent =
  | {
      readonly kind: 'reply';
      readonly reply: Reply;
      /** The label does not appear as the visitor's message. */
      readonly silent?: boolean;
      /** The name that the page hears in `tessera-action`. */
      readonly action?: string;
    }
  | OpenIntent
  | { readonly kind: 'call'; readonly number: string }
  | { readonly kind: 'share'; readonly text?: string; readonly url?: string }
  | { readonly kind: 'copy'; readonly text: string }
  | { readonly kind: 'location'; readonly reply: Reply };

export interface Button {
  /** Plain text. When empty, the interface names the intent in the visitor's language. */
  readonly label: string;
  /** Shown in place of the label, in the visitor's language. */
  readonly term?: Term;
  readonly intent: Intent;
  readonly image?: string;
  /** A reply that stays usable after the conversation has moved on. */
  readonly lasting?: boolean;
  /** With `lasting`: only until one of its message's replies is chosen. */
  readonly once?: boolean;
  /** Begins a row of a keyboard. Buttons that have no rows flow like words. */
  readonly startsRow?: boolean;
}
