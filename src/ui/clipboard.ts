/** Call it from a click. Resolves to whether the text is now on the clipboard. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Plain `http:` pages have no `navigator.clipboard`, and a frame may be refused it.
    return copyByCommand(text);
  }
}

function copyByCommand(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  // Safari copies only while something is selected. Unlike a field, a span takes no focus.
  const span = document.createElement('span');
  span.textContent = '.';
  span.style.cssText = 'position:fixed;opacity:0;-webkit-user-select:text';
  document.body.append(span);
  getSelection()?.selectAllChildren(span);
  addEventListener('copy', fill, true);
  const copied = document.execCommand('copy');
  removeEventListener('copy', fill, true);
  span.remove();
  return copied;
}
