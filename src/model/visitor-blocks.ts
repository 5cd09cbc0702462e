import type { Block } from './blocks.js';
import type { Utterance } from './outgoing.js';

export const MASK = '••••••';

/** What the visitor's own message looks like in the log. Nothing, when it is hidden. */
export function visitorBlocks(utterance: Utterance): Block[] {
  const blocks: Block[] = [];
  if (utterance.hidden || utterance.kind === 'start') return blocks;
  if (utterance.kind === 'location') {
    return [{ kind: 'location', latitude: utterance.latitude, longitude: utterance.longitude }];
  }
  if (utterance.kind === 'file') {
    const { file } = utterance;
    const [kind] = file.mime.split('/');
    blocks.push(
      kind === 'image' || kind === 'audio' || kind === 'video'
        ? { ...file, kind, [kind === 'image' ? 'alt' : 'title']: file.name }
        : { ...file, kind: 'file' },
    );
  }
  const masked = utterance.kind === 'form' ? utterance.masked : undefined;
  const text = utterance.kind === 'text' && utterance.secret ? MASK : (masked ?? utterance.text);
  if (text) blocks.push({ kind: 'text', text, literal: true });
  return blocks;
}
