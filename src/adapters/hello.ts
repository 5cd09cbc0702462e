/** What a server that opted in to exact delivery said. docs/server-frames.md has the last four. */
export type Hello = {
  readonly events?: string;
  readonly uploads?: string;
} & { readonly [Offer in (typeof offers)[number]]?: boolean };

const offers = [
  'ping',
  'stop',
  'regenerate',
  'edit',
  'resumed',
  'history',
  'list',
  'delete',
] as const;

export const readText = (value: unknown): string | undefined =>
  typeof value === 'number' || (typeof value === 'string' && value) ? String(value) : undefined;

export function readHello(frame: Record<string, unknown>): Hello {
  return {
    events: readText(frame.events),
    uploads: readText(frame.uploads),
    ...Object.fromEntries(offers.map((offer) => [offer, !!frame[offer]])),
  };
}

/**
 * The `hello` of the server that named a conversation, by that conversation's id. Its adapter can
 * then listen at once, which over HTTP it could otherwise only do after sending a message.
 */
export const namedByServer = new Map<string, Hello | undefined>();
