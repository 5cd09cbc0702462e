import { randomBytes } from 'node:crypto';
import type { LookUp } from '../../../dialects/common/fill.js';
import { Field } from '../../../dialects/field.js';
import type { Change } from '../../../dialects/manychat/actions.js';
import { randomId } from '../../../model/id.js';
import type { Json, JsonObject } from '../../../model/json.js';
import { splitName, type Claims } from '../common/visitor.js';

/** What the relay keeps of a visitor. Only the bot's actions change its tags and fields. */
export type Profile = {
  readonly id: number;
  readonly salt: string;
  readonly subscribed: string;
  readonly lastText: string | null;
  readonly lastForm?: JsonObject;
  readonly tags: readonly string[];
  readonly fields: JsonObject;
};

const now = (): string => new Date().toISOString().replace(/\.\d+Z$/, '+00:00');

export function newProfile(): Profile {
  // A number, as the platforms' ids are, of as many bits as JSON carries exactly.
  const id = Number(randomBytes(8).readBigUInt64BE() >> 11n);
  return { id, salt: randomId(), subscribed: now(), lastText: null, tags: [], fields: {} };
}

export function applyChanges(profile: Profile, changes: readonly Change[]): Profile {
  const tags = new Set(profile.tags);
  const fields = new Map(Object.entries(profile.fields));
  for (const { of, name, value } of changes) {
    if (of === 'tag' && value) tags.add(name);
    else if (of === 'tag') tags.delete(name);
    else fields.set(name, value);
  }
  return { ...profile, tags: [...tags], fields: Object.fromEntries(fields) };
}

function localeOf(tag = 'en'): { locale: string; language?: string } {
  try {
    const { language, region } = new Intl.Locale(tag.replace('_', '-')).maximize();
    const name = new Intl.DisplayNames('en', { type: 'language' }).of(language);
    return { locale: region ? `${language}_${region}` : language, language: name };
  } catch {
    return localeOf();
  }
}

/** The platform's Full Subscriber Data. What a page cannot know is `null`. */
export function subscriberOf(profile: Profile, claims: Claims, version: string): JsonObject {
  const [first, last] = splitName(claims.name);
  const own =
    version === 'v1'
      ? { user_ns: `f${profile.id}`, image: null }
      : {
          key: `user:${profile.id}`,
          profile_pic: null,
          live_chat_url: null,
          last_growth_tool: null,
        };
  return {
    id: profile.id,
    ...own,
    page_id: 1,
    status: 'active',
    first_name: first,
    last_name: last,
    name: claims.name ?? '',
    email: claims.email ?? null,
    gender: null,
    ...localeOf(claims.lang),
    timezone: null,
    last_input_text: profile.lastText,
    last_form: profile.lastForm ?? null,
    subscribed: profile.subscribed,
    last_interaction: now(),
    last_seen: now(),
    custom_fields: profile.fields,
    tags: profile.tags.map((name) => ({ name })),
    visitor_data: claims.data ?? {},
  };
}

/**
 * The `{{variables}}` of a request. A field that the bot has set wins over the subscriber's key of
 * that name, but for the two variables that the platforms document.
 */
export function variablesOf(subscriber: JsonObject): LookUp {
  const { id, name: full_name, last_input_text, custom_fields } = subscriber;
  const fixed = new Field({ user_id: id, last_input_text });
  const fields = new Field(custom_fields);
  const own = new Field({ ...subscriber, full_name });
  return (name) => {
    if (/^full[ _](subscriber|contact)[ _]data$/i.test(name)) return subscriber;
    const sources = fields.get(name).present ? [fixed, fields] : [fixed, own, fields];
    const values = sources.map((source) => source.get(name).value as Json | undefined);
    return values.find((value) => value !== undefined);
  };
}
