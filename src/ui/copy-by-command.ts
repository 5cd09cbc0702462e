/** For plain `http:` pages, which have no `navigator.clipboard`, and frames that are refused it. */
export function copyByCommand(text: string): boolean {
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
