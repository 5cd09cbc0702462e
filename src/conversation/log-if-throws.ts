/** Logs what `task` throws, so that one listener's or adapter's mistake stops nothing else. */
export function logIfThrows(task: () => void): void {
  try {
    task();
  } catch (error) {
    console.error(error);
  }
}
