import type { ComposerHost } from './host.js';

/** Outlines the panel while files that it would take are held over it. */
export function outlineOnDrag(composer: ComposerHost, signal: AbortSignal): void {
  const panel = composer.closest<HTMLElement>('.panel-box');
  const onDrag = ({ type, dataTransfer }: DragEvent): void => {
    const takes =
      dataTransfer?.types.includes('Files') && composer.context.store.chat.abilities.upload;
    panel?.classList.toggle('dropping', !!takes && type === 'dragover');
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const)
    panel?.addEventListener(type, onDrag, { signal });
  signal.addEventListener('abort', () => panel?.classList.remove('dropping'));
}
