import { expect as chai } from '@open-wc/testing';
import { expect } from 'vitest';

/** Lets scroll events, resize observers and what they ask for in the next frame run. */
export async function frames() {
  for (let left = 3; left--;) await new Promise(requestAnimationFrame);
}

export const wordsIn = (element?: Element | null) =>
  (element as HTMLElement | null)?.innerText.replace(/\s+/g, ' ').trim();

/** Payloads that say "Message 1", "Message 2" and so on. */
export const numbered = (count: number) =>
  Array.from({ length: count }, (_, at) => ({ id: `m${at + 1}`, text: `Message ${at + 1}` }));

/** Ways to look at the widget's shadow root. */
export function queriesIn(root: ShadowRoot) {
  const all = <Found extends Element = HTMLElement>(selector: string) => [
    ...root.querySelectorAll<Found>(selector),
  ];
  const one = <Found extends Element = HTMLElement>(selector: string) => all<Found>(selector)[0];
  const part = (name: string) => one(`[part~=${name}]`);
  const field = () => one<HTMLTextAreaElement>('[part~=input]');
  const messages = () => all('[part~=message]');
  /** The last button or link of that name. */
  const control = (name: string) =>
    all<HTMLButtonElement>('button, a').findLast(
      (each) => (each.ariaLabel ?? wordsIn(each)) === name,
    )!;
  /** The last paragraph of the log with exactly these words. */
  const line = (words: string) => all('[part~=log] p').findLast((p) => p.textContent === words)!;
  return {
    root,
    all,
    one,
    part,
    field,
    messages,
    control,
    line,
    transcript: () => messages().map(wordsIn),
    /** Waits until `find` gives something, and resolves to it. */
    async found<Found>(find: () => Found) {
      await expect.poll(find).toBeTruthy();
      return find() as NonNullable<Found>;
    },
    /** Puts text into a field as typing would, and lets it be drawn. */
    async fill(text: string, input: HTMLInputElement | HTMLTextAreaElement = field()) {
      input.value = text;
      input.dispatchEvent(new InputEvent('input', { bubbles: true }));
      await new Promise((drawn) => setTimeout(drawn));
    },
    /** Whether all of an element is inside the log's viewport. */
    inView(element: Element) {
      const [inner, outer] = [element, part('log')].map((each) => each.getBoundingClientRect());
      return inner.height > 0 && inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
    },
    /** Pixels of the log below the viewport. */
    below: () => part('log').scrollHeight - part('log').scrollTop - part('log').clientHeight,
    async expectAccessible(element: Element) {
      for (const animation of root.getAnimations()) {
        if (animation.effect!.getComputedTiming().endTime !== Infinity) animation.finish();
      }
      await chai(element).to.be.accessible();
    },
  };
}
