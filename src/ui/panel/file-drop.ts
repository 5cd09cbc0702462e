import type { ComposerElement } from '../composer/composer.js';

/** Hands files that are dropped on the panel to the composer. */
export function acceptDroppedFiles(
  panel: HTMLElement,
  composer: () => ComposerElement | null,
): void {
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    // Or the browser would leave the page to show the file.
    event.preventDefault();
    event.stopPropagation();
    if (event.type === 'drop') composer()?.attach([...event.dataTransfer.files]);
  };
  for (const type of ['dragover', 'drop'] as const) panel.addEventListener(type, onDrag);
}
