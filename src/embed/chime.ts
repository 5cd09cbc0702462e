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
