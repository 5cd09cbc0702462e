/** Every limit on what a bot or a visitor sends. Each is set well above real use. */
export const limits = {
  /** Characters in one reply, frame or stream line. */
  payloadChars: 4_000_000,
  /** Payloads in one array. */
  payloads: 20_000,
  /** Characters in the text of one message. */
  textChars: 500_000,
  /** Messages or documents inside one another. */
  nesting: 8,
  /** Buttons on one message or card. */
  buttons: 50,
  /** Commands, cards, rows or fields in one message. */
  items: 100,
  /** Options in one drop-down of a form. */
  options: 500,
  /** Pages in one message of link previews. */
  previews: 10,
  /** Problems reported for one payload. */
  problems: 100,
  /** Characters in a URL other than `data:`. */
  urlChars: 8192,
  /** One pause between messages. */
  waitMs: 30_000,
  /** Typing dots with no message after them. */
  typingMs: 20_000,
  /** Silence from a bot before a request counts as timed out. */
  replyMs: 120_000,
  /** Characters in a visitor's message. */
  inputChars: 5000,
  /** Files on one message. */
  files: 10,
  /** Bytes in one file, unless the owner says otherwise. */
  fileBytes: 10_000_000,
} as const;
