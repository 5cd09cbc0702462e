import type { Effect } from '../conversation/chat.js';
import type { PanelContext } from '../ui/panel-context.js';

/** A bot's redirect. */
export function navigate(
  { url, target }: Extract<Effect, { type: 'navigate' }>,
  context: PanelContext,
): void {
  if (target === 'viewer') return context.openViewer({ kind: 'page', url, title: '' });
  // A redirect is a request that needs no click, so outside `media-origins` it becomes a link.
  const allowed = context.mayLoad(url);
  if (allowed && target === 'page') return location.assign(url);
  // `noopener` would hide whether a pop-up blocker stepped in.
  const tab = allowed && open(url);
  if (tab) tab.opener = null;
  else {
    const buttons = [{ type: 'url', value: context.t('open'), link: url }];
    context.store.dispatch({
      type: 'receive',
      payload: { attributes: { attachment: { buttons } } },
    });
  }
}

const QUIET_MS = 1500;
let lastChime = -QUIET_MS;

/** Two soft notes, made on the spot so that there is no file to fetch. */
export function chime(): void {
  // Before any click the browser would refuse, and say so in the console.
  if (performance.now() - lastChime < QUIET_MS || navigator.userActivation?.hasBeenActive === false)
    return;
  lastChime = performance.now();
  const audio = new AudioContext();
  const note = new OscillatorNode(audio, { frequency: 660 });
  const volume = new GainNode(audio);
  note.frequency.setValueAtTime(880, 0.12);
  volume.gain.setValueAtTime(0.15, 0).exponentialRampToValueAtTime(0.001, 0.5);
  note.connect(volume).connect(audio.destination);
  note.onended = () => void audio.close();
  note.start();
  note.stop(0.5);
}
