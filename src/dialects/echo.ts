import type { JsonObject } from '../model/json.js';
import type { Utterance } from '../model/outgoing.js';
import type { Field } from './field.js';

// What a visitor's message shows in the log, in no dialect. The plain wire carries it as a
// message's `echo`, and in the `visitor` frame that a server sends to the user's other devices.

export function writeEcho(utterance: Utterance): JsonObject {
  if (utterance.kind === 'location') {
    return { location: { latitude: utterance.latitude, longitude: utterance.longitude } };
  }
  const text = utterance.kind === 'start' ? undefined : utterance.text;
  return { text, file: utterance.kind === 'file' ? { ...utterance.file } : undefined };
}

export function readEcho(echo: Field): Utterance | undefined {
  const text = echo.get('text').text();
  const latitude = echo.get('location').get('latitude').number();
  const longitude = echo.get('location').get('longitude').number();
  if (latitude !== undefined && longitude !== undefined) {
    return { kind: 'location', latitude, longitude };
  }
  const file = echo.get('file');
  const url = file.present && file.get('url').url('media', 'the file');
  if (!url) return text ? { kind: 'text', text } : undefined;
  const [name = 'file', mime = ''] = [file.get('name').text(), file.get('mime').text()];
  const [bytes = 0, width, height] = ['bytes', 'width', 'height'].map((key) =>
    file.get(key).number(),
  );
  return { kind: 'file', text, file: { url, name, mime, bytes, width, height } };
}
