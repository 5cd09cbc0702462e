import type { ComposerElement } from '../composer/composer.js';

/** Outlines the panel while files are held over it, and hands dropped ones to the composer. */
export function acceptDroppedFiles(
  panel: HTMLElement,
  composer: () => ComposerElement | null,
): void {
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    // Or the browser would leave the page to show the file.
    event.preventDefault();
    event.stopPropagation();
    const accepts = !!composer()?.chat.abilities.upload;
    panel.classList.toggle('dropping', accepts && event.type === 'dragover');
    if (event.type === 'drop') composer()?.attach([...event.dataTransfer.files]);
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const)
    panel.addEventListener(type, onDrag);
}
