import { dayMs } from '../../durations.js';
import { storeLimits } from '../store.js';

// Each step is one script, so that no crash can leave it half done. Times are Redis's own, so the
// instances' clocks need not agree.

/** An acknowledged message waits at least this long for the bot, however short the expiry. */
const waitingMs = dayMs;

const clock = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

/** The keys of one conversation. All but `secrets` expire together. */
export const conversationKeys = ['state', 'queue', 'log', 'ids', 'text', 'files', 'secrets'];

/**
 * Every script on a conversation gets the same keys and first six arguments, and finds its own in
 * `args`. `due` scores each conversation that has queued messages by when the claim on it runs out.
 * In `state`, `owner` is the instance that holds that claim, and `user` is the signed-in user.
 */
const prelude = `${clock}
local state, queue, log, ids, text, files, secrets, due = unpack(KEYS)
local conversation, me, expire, history, lease, prefix = unpack(ARGV, 1, 6)
local args = { unpack(ARGV, 7) }
local function touch()
  local user = redis.call('HGET', state, 'user')
  local ms = user and history or expire
  if tonumber(ms) < ${waitingMs} and redis.call('XLEN', queue) > 0 then ms = '${waitingMs}' end
  for at = 1, 6 do redis.call('PEXPIRE', KEYS[at], ms) end
  if not user then return ms end
  local list = prefix .. 'user:' .. user
  redis.call('ZADD', list, now, conversation)
  if redis.call('PTTL', list) < tonumber(ms) then redis.call('PEXPIRE', list, ms) end
  return ms
end
local function mine()
  return redis.call('HGET', state, 'owner') == me
end
local function removed()
  return redis.call('HEXISTS', state, 'removed') == 1
end`;

const take = `
local function take()
  local head = redis.call('XRANGE', queue, '-', '+', 'COUNT', 1)[1]
  if not head then
    redis.call('ZREM', due, conversation)
    redis.call('HDEL', state, 'owner')
    touch()
    return false
  end
  local owner = redis.call('HGET', state, 'owner')
  local claimed = tonumber(redis.call('ZSCORE', due, conversation) or 0) > now
  if owner and owner ~= me and claimed then return false end
  redis.call('HSET', state, 'owner', me)
  redis.call('ZADD', due, now + lease, conversation)
  local attempt = redis.call('HINCRBY', state, 'attempt', 1)
  touch()
  return { head[2][2], attempt, redis.call('HGET', state, 'progress') }
end`;

/**
 * The later deltas of an open stream wait in the list `text`, each as its id, a line break and its
 * escaped text. The entry that ends the stream takes them over as its field `rest`.
 */
const append = `
local function closeStream(id)
  local own, others = {}, {}
  for _, item in ipairs(redis.call('LRANGE', text, 0, -1)) do
    if item:sub(1, #id + 1) == id .. '\\n' then own[#own + 1] = item:sub(#id + 2)
    else others[#others + 1] = item end
  end
  redis.call('DEL', text)
  for _, item in ipairs(others) do redis.call('RPUSH', text, item) end
  return table.concat(own)
end
local function trim(bytes)
  while bytes > ${storeLimits.logBytes} and redis.call('XLEN', log) > 1 do
    local oldest = redis.call('XRANGE', log, '-', '+', 'COUNT', 1)[1]
    local fields = oldest[2]
    redis.call('XDEL', log, oldest[1])
    bytes = redis.call('HINCRBY', state, 'bytes', '-' .. fields[4])
    local part = fields[2]:match('^{"part":"(%a+)"')
    local id = part ~= 'delta' and fields[8] == '' and fields[6] or ''
    if part ~= 'notice' then redis.call('HSET', state, 'dropped', id) end
  end
end
local function append(part, id, stored, live, size, piece, title, preview, ended)
  local open, position = 'open:' .. id
  local streamed = redis.call('HGET', state, open)
  if part == 'delta' and streamed then
    if tonumber(streamed) < ${storeLimits.streamBytes} then
      redis.call('RPUSH', text, id .. '\\n' .. piece)
      redis.call('HINCRBY', state, open, #piece)
    end
    -- Only for its position, by which a new subscriber tells what it has already read.
    position = redis.call('XADD', log, '*', 'entry', '')
    redis.call('XDEL', log, position)
  else
    local rest = ''
    if part == 'delta' then redis.call('HSET', state, open, 0)
    elseif streamed and (part == 'done' or part == 'whole') then
      rest = closeStream(id)
      redis.call('HDEL', state, open)
    end
    size = size + #rest
    position = redis.call('XADD', log, '*', 'entry', stored, 'size', size, 'id', id, 'rest', rest)
    trim(redis.call('HINCRBY', state, 'bytes', size))
    if live ~= '' then
      redis.call('HSET', secrets, position, live)
      redis.call('PEXPIRE', secrets, expire)
    end
  end
  if title ~= '' then redis.call('HSETNX', state, 'title', title) end
  if preview ~= '' then redis.call('HSET', state, 'preview', preview) end
  if ended ~= '' then redis.call('HSET', state, 'ended', ended) end
  redis.call('HSET', state, 'position', position)
  redis.call('PUBLISH', log, position .. ' ' .. (live ~= '' and live or stored))
end`;

export const conversationScripts = {
  accept: `${prelude}${append}
local id, message = args[1], args[2]
if redis.call('ZSCORE', ids, id) then return 'repeat' end
if redis.call('XLEN', queue) >= ${storeLimits.queued} then return 'full' end
redis.call('ZADD', ids, redis.call('HINCRBY', state, 'accepted', 1), id)
redis.call('ZREMRANGEBYRANK', ids, 0, ${-storeLimits.ids - 1})
redis.call('HDEL', state, 'removed')
redis.call('XADD', queue, '*', 'message', message)
redis.call('ZADD', due, 'NX', now, conversation)
if args[3] then append(unpack(args, 3)) end
touch()
return 'stored'`,

  take: `${prelude}${take} return take()`,

  finish: `${prelude}${take}
if not mine() then return false end
local head = redis.call('XRANGE', queue, '-', '+', 'COUNT', 1)[1]
if head then redis.call('XDEL', queue, head[1]) end
redis.call('HDEL', state, 'attempt', 'progress')
if redis.call('HINCRBY', state, 'stopped', -1) <= 0 then redis.call('HDEL', state, 'stopped') end
return take()`,

  renew: `${prelude}
if not mine() then return end
redis.call('ZADD', due, 'XX', now + lease, conversation)
touch()`,

  release: `${prelude}
if not mine() then return end
redis.call('HDEL', state, 'owner')
redis.call('ZADD', due, 'XX', now, conversation)`,

  stop: `${prelude}
local waiting = redis.call('XLEN', queue)
if waiting > 0 then redis.call('HSET', state, 'stopped', waiting) end`,

  append: `${prelude}${append}
local progress = args[1]
if removed() then return 0 end
if progress ~= '' then
  if not mine() then return 0 end
  redis.call('HSET', state, 'progress', progress)
end
append(unpack(args, 2))
touch()
return 1`,

  read: `${prelude}
return {
  redis.call('XRANGE', log, '-', '+'), redis.call('LRANGE', text, 0, -1),
  redis.call('HGETALL', secrets), redis.call('HMGET', state, 'position', 'dropped'),
}`,

  has: `${prelude} return redis.call('EXISTS', state) == 1 and not removed()`,

  set: `${prelude}
if removed() then return end
if args[2] then redis.call('HSET', state, args[1], args[2])
else redis.call('HDEL', state, args[1]) end
touch()`,

  remove: `${prelude}
if redis.call('EXISTS', state) == 0 or removed() then return end
local user = redis.call('HGET', state, 'user')
redis.call('ZREM', due, conversation)
if user then redis.call('ZREM', prefix .. 'user:' .. user, conversation) end
for _, id in ipairs(redis.call('SMEMBERS', files)) do redis.call('DEL', prefix .. 'file:' .. id) end
redis.call('DEL', unpack(KEYS, 1, 7))
redis.call('HSET', state, 'removed', 1)
redis.call('PEXPIRE', state, user and history or expire)
redis.call('PUBLISH', log, 'removed ')`,

  claim: `${prelude}
local user = args[1]
-- Read first: a full Redis refuses even a write that would change nothing.
local owner = redis.call('HGET', state, 'user')
if owner then return owner end
redis.call('HSET', state, 'user', user)
redis.call('HDEL', state, 'removed')
touch()
for _, id in ipairs(redis.call('SMEMBERS', files)) do
  redis.call('PEXPIRE', prefix .. 'file:' .. id, history)
end
redis.call('ZREMRANGEBYSCORE', prefix .. 'user:' .. user, '-inf', now - math.max(history, ${waitingMs}))
redis.call('PUBLISH', log, 'user ' .. user)
return user`,

  startFile: `${prelude}
local ms = redis.call('HEXISTS', state, 'user') == 1 and history or expire
redis.call('SET', prefix .. 'file:' .. args[1], args[2], 'PX', ms)
redis.call('SADD', files, args[1])
redis.call('HINCRBY', state, 'uploads', 1)
redis.call('HDEL', state, 'removed')
touch()`,
};

/** A file that has expired or was deleted during its upload must not come back without an expiry. */
export const appendFileScript = `
if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('APPEND', KEYS[1], ARGV[1]) end`;

export const abandonedScript = `${clock}
return redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', now, 'LIMIT', 0, 1000)`;

export const limitScript = `
local most, window, cost = tonumber(ARGV[1]), ARGV[2], ARGV[3]
redis.call('SET', KEYS[1], 0, 'PX', window, 'NX')
if redis.call('GET', KEYS[1]) + cost > most then return math.max(1, redis.call('PTTL', KEYS[1])) end
redis.call('INCRBY', KEYS[1], cost)
return 0`;

/** Also renews a slot. Each is scored by when it runs out, so a dead instance's are freed. */
export const acquireScript = `${clock}
local holder, most, lease = ARGV[1], tonumber(ARGV[2]), ARGV[3]
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)
if not redis.call('ZSCORE', KEYS[1], holder) and redis.call('ZCARD', KEYS[1]) >= most then return 0 end
redis.call('ZADD', KEYS[1], now + lease, holder)
if redis.call('PTTL', KEYS[1]) < tonumber(lease) then redis.call('PEXPIRE', KEYS[1], lease) end
return 1`;
