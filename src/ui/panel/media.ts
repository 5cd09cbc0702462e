/** By its address, a framed page that plays video or sound. */
const player = /^[^?#]*\b(embed|player|video)\b/i;

/** Silences everything that plays under `parent`, in HTML messages' own shadow roots too. */
export function stopMedia(parent: ParentNode): void {
  for (const element of parent.querySelectorAll('*')) {
    if (element.shadowRoot) stopMedia(element.shadowRoot);
    if (element instanceof HTMLMediaElement) element.pause();
    // Another origin's player cannot be paused from here, but a frame that is put back starts anew.
    if (element instanceof HTMLIFrameElement && player.test(element.src)) {
      element.parentNode?.insertBefore(element, element.nextSibling);
    }
  }
}
