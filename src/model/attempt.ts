/** The result of `task`, or `undefined` if it throws, as any browser API may. */
export function attempt<Result>(task: () => Result): Result | undefined {
  try {
    return task();
  } catch {
    return undefined;
  }
}

/** Logs what `task` throws, so that one listener's or adapter's mistake stops nothing else. */
export function logIfThrows(task: () => void): void {
  try {
    task();
  } catch (error) {
    console.error(error);
  }
}
