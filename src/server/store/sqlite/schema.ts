/** Kept in the file as `user_version`. A release that meets a later one leaves the file alone. */
export const format = 1;

/** Marks the file as the relay's. It spells "Tssr". */
export const applicationId = 0x54737372;

// A conversation's rows lie together, so reading them costs the same however many others there are.
export const schema = `
CREATE TABLE conversations (
  key INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  user TEXT,
  -- When the sweep next looks at it. It is indexed in place of expires, which changes at every write.
  review INTEGER NOT NULL,
  expires INTEGER NOT NULL DEFAULT 0,
  changed INTEGER NOT NULL DEFAULT 0,
  accepted INTEGER NOT NULL DEFAULT 0,
  waiting INTEGER NOT NULL DEFAULT 0,
  stopped INTEGER NOT NULL DEFAULT 0,
  attempt INTEGER NOT NULL DEFAULT 0,
  progress TEXT,
  logged INTEGER NOT NULL DEFAULT 0,
  logBytes INTEGER NOT NULL DEFAULT 0,
  dropped TEXT,
  title TEXT,
  preview TEXT,
  ended INTEGER NOT NULL DEFAULT 0,
  removed INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX conversationsByUser ON conversations (user) WHERE user IS NOT NULL;
CREATE INDEX conversationsByReview ON conversations (review);

-- A visitor's message. The body goes when the bot has answered, and the id stays to spot a repeat.
CREATE TABLE messages (
  conversation INTEGER, position INTEGER, id TEXT NOT NULL, body TEXT,
  PRIMARY KEY (conversation, position)
) WITHOUT ROWID;

CREATE TABLE entries (
  conversation INTEGER, position INTEGER,
  part TEXT NOT NULL, id TEXT NOT NULL, time INTEGER NOT NULL, frame TEXT NOT NULL,
  secret INTEGER NOT NULL,
  PRIMARY KEY (conversation, position)
) WITHOUT ROWID;
CREATE INDEX secretEntries ON entries (time) WHERE secret;

-- The text of streams that are still open, in the order of rowid.
CREATE TABLE streamText (conversation INTEGER NOT NULL, id TEXT NOT NULL, text TEXT NOT NULL);
CREATE INDEX streamTextByConversation ON streamText (conversation);

CREATE TABLE botValues (
  conversation INTEGER, name TEXT, value TEXT NOT NULL,
  PRIMARY KEY (conversation, name)
) WITHOUT ROWID;

-- The bytes are in files/<id>. A file has no size until all of it is there.
CREATE TABLE files (
  id TEXT PRIMARY KEY, conversation INTEGER NOT NULL, type TEXT NOT NULL, size INTEGER,
  expires INTEGER NOT NULL
) WITHOUT ROWID;
CREATE INDEX filesByConversation ON files (conversation);
CREATE INDEX filesByExpiry ON files (expires);

CREATE TABLE counters (name TEXT PRIMARY KEY, used REAL NOT NULL, ends INTEGER NOT NULL) WITHOUT ROWID;
`;
