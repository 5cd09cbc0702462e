import { storeLimits } from './store.js';

// Each step is one script, so that no crash can leave it half done. Times are Redis's own, so the
// instances' clocks need not agree.

/** An acknowledged message waits at least this long for the bot, however short the expiry. */
const waitingMs = 24 * 60 * 60 * 1000;

/**
 * Every script on a conversation gets the same keys and first four arguments. `due` scores each
 * conversation that has queued messages by when the claim on it runs out.
 */
const prelude = `
local state, queue, log, ids, due = unpack(KEYS)
local conversation, me, expire, lease = unpack(ARGV, 1, 4)
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local function touch()
  local ms = redis.call('XLEN', queue) > 0 and math.max(expire, ${waitingMs}) or expire
  for at = 1, 4 do redis.call('PEXPIRE', KEYS[at], ms) end
end
local function mine()
  return redis.call('HGET', state, 'owner') == me
end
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
end
`;

export const conversationScripts = {
  accept: `${prelude}
local id, message = ARGV[5], ARGV[6]
if redis.call('ZSCORE', ids, id) then return 'repeat' end
if redis.call('XLEN', queue) >= ${storeLimits.queued} then return 'full' end
redis.call('ZADD', ids, redis.call('HINCRBY', state, 'accepted', 1), id)
redis.call('ZREMRANGEBYRANK', ids, 0, ${-storeLimits.ids - 1})
redis.call('XADD', queue, '*', 'message', message)
redis.call('ZADD', due, 'NX', now, conversation)
touch()
return 'stored'`,

  take: `${prelude} return take()`,

  finish: `${prelude}
if not mine() then return false end
local head = redis.call('XRANGE', queue, '-', '+', 'COUNT', 1)[1]
if head then redis.call('XDEL', queue, head[1]) end
redis.call('HDEL', state, 'attempt', 'progress')
return take()`,

  renew: `${prelude}
if not mine() then return end
redis.call('ZADD', due, 'XX', now + lease, conversation)
touch()`,

  release: `${prelude}
if not mine() then return end
redis.call('HDEL', state, 'owner')
redis.call('ZADD', due, 'XX', now, conversation)`,

  append: `${prelude}
local entry, size, progress = ARGV[5], ARGV[6], ARGV[7]
if progress then
  if not mine() then return 0 end
  redis.call('HSET', state, 'progress', progress)
end
local position = redis.call('XADD', log, '*', 'entry', entry, 'size', size)
local bytes = redis.call('HINCRBY', state, 'bytes', size)
while bytes > ${storeLimits.logBytes} and redis.call('XLEN', log) > 1 do
  local oldest = redis.call('XRANGE', log, '-', '+', 'COUNT', 1)[1]
  redis.call('XDEL', log, oldest[1])
  bytes = redis.call('HINCRBY', state, 'bytes', '-' .. oldest[2][4])
end
touch()
redis.call('PUBLISH', log, position .. ' ' .. entry)
return 1`,

  set: `${prelude}
if ARGV[6] then redis.call('HSET', state, ARGV[5], ARGV[6])
else redis.call('HDEL', state, ARGV[5]) end
touch()`,
};

export const abandonedScript = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
return redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', now, 'LIMIT', 0, 1000)`;

export const limitScript = `
local uses = redis.call('INCR', KEYS[1])
if uses == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
if uses <= tonumber(ARGV[1]) then return 0 end
return math.max(1, redis.call('PTTL', KEYS[1]))`;
