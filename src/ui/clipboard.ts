/** Call it from a click. Resolves to whether the text is now on the clipboard. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return import('./copy-by-command.js').then(
      ({ copyByCommand }) => copyByCommand(text),
      () => false,
    );
  }
}
