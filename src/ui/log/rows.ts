import { render } from 'lit';

export interface Row {
  readonly key: string;
  /** The row is drawn again only when one of these has changed. */
  readonly inputs: readonly unknown[];
  draw(): unknown;
}

/** Keeps one child of `list` for each row. A row that stays is never moved, so its frames and focus last. */
export function rowKeeper(list: Element): (rows: readonly Row[]) => void {
  let drawn = new Map<string, { element: HTMLElement; inputs?: Row['inputs'] }>();
  return (rows) => {
    const before = drawn;
    drawn = new Map(
      rows.map(({ key }) => [key, before.get(key) ?? { element: document.createElement('div') }]),
    );
    for (const [key, { element }] of before) if (!drawn.has(key)) element.remove();
    let next = list.firstChild;
    for (const row of rows) {
      const kept = drawn.get(row.key);
      if (!kept) continue;
      if (kept.element === next) next = next.nextSibling;
      else list.insertBefore(kept.element, next);
      if (row.inputs.some((input, at) => input !== kept.inputs?.[at])) {
        render(row.draw(), kept.element);
      }
      kept.inputs = row.inputs;
    }
  };
}
