interface Watcher {
  onclose: (() => void) | null;
  destroy(): void;
}

/** Lets Android's Back gesture go back a step at a time. The page's history is not touched. */
export class BackGesture {
  readonly #watchers: Watcher[] = [];

  constructor(private readonly onBack: () => void) {}

  /** Keeps one watcher for each step. The browser gives each gesture to the newest. */
  setSteps(steps: number): void {
    const { CloseWatcher } = window as { CloseWatcher?: new () => Watcher };
    for (const watcher of this.#watchers.splice(steps)) watcher.destroy();
    while (CloseWatcher && this.#watchers.length < steps) {
      const watcher = new CloseWatcher();
      watcher.onclose = () => {
        this.#watchers.splice(this.#watchers.indexOf(watcher), 1);
        this.onBack();
      };
      this.#watchers.push(watcher);
    }
  }
}
