/** The result of `task`, or `undefined` if it throws, as any browser API may. */
export function attempt<Result>(task: () => Result): Result | undefined {
  try {
    return task();
  } catch {
    return undefined;
  }
}
