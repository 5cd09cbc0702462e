import { inspect } from 'node:util';
import type { Locator } from '@playwright/test';
import { listed, usable, type Driver } from './driver.js';

/** By each field's label or name. A drop-down takes an option's label or value. */
export type FormAnswers = Readonly<Record<string, string | number | boolean>>;

interface FormControl {
  readonly label: string;
  readonly name: string;
  readonly type: string;
  readonly options: readonly { readonly label: string; readonly value: string }[];
}

const controlsOf = (form: Locator): Locator => form.locator('input, select, textarea');

/** Runs in the page. */
const readControls = (controls: (HTMLInputElement | HTMLSelectElement)[]): FormControl[] =>
  controls.map((control) => ({
    label: (control.labels?.[0]?.innerText ?? '').replace(/\s+/g, ' ').trim(),
    name: control.name,
    type: control.type,
    options: Array.from('options' in control ? control.options : [], ({ text, value }) => {
      return { label: text, value };
    }),
  }));

const simplified = (name: string): string =>
  name.trim().replace(/\s*:$/, '').toLowerCase().normalize();

/** The index of the item with this label, or else with this other name. Case matters only in a tie. */
function indexOf(names: readonly (readonly string[])[], wanted: string): number {
  const exact = names.findIndex((each) => each.includes(wanted));
  return exact >= 0
    ? exact
    : names.findIndex((each) => each.map(simplified).includes(simplified(wanted)));
}

async function answer(
  { actor }: Driver,
  field: Locator,
  { label, type, options }: FormControl,
  text: string,
): Promise<void> {
  if (type === 'checkbox') {
    const isOn = /^(true|yes|on|1)$/i.test(text);
    if (!isOn && !/^(false|no|off|0)$/i.test(text)) {
      throw new Error(`${inspect(label)} is a checkbox, and takes true or false.`);
    }
    if (isOn !== (await field.isChecked())) await actor.click(field);
  } else if (options.length) {
    const index = indexOf(
      options.map((option) => [option.label, option.value]),
      text,
    );
    const labels = options.flatMap((option) => (option.value ? option.label : []));
    if (index < 0)
      throw new Error(
        `${inspect(label)} has no option ${inspect(text)}. It has: ${listed(labels)}`,
      );
    await field.selectOption({ index });
  } else if (type === 'date' && !/^(\d{4}-\d\d-\d\d)?$/.test(text)) {
    throw new Error(`${inspect(label)} is a date. Write it as 2027-06-26.`);
  } else await actor.type(field, text);
}

const noForm = 'The chat shows no form that can be filled.';

export async function fill(driver: Driver, answers: FormAnswers): Promise<void> {
  const fields = controlsOf(driver.form());
  for (const [wanted, value] of Object.entries(answers)) {
    let controls: FormControl[] = [];
    const find = async (): Promise<{ at: number; control: FormControl } | undefined> => {
      controls = await fields.evaluateAll(readControls);
      const at = indexOf(
        controls.map(({ label, name }) => [label, name]),
        wanted,
      );
      const control = controls[at];
      return control && { at, control };
    };
    const { at, control } = await driver.until(find, () => {
      const labels = listed(controls.map(({ label }) => label));
      return controls.length
        ? `The form has no field ${inspect(wanted)}. It has: ${labels}`
        : noForm;
    });
    await answer(driver, fields.nth(at), control, String(value));
  }
}

/** Runs in the page. Each error that a form shows, after the label of its field. */
const readErrors = (form: Element): string[] | undefined =>
  !form.isConnected || form.querySelector('fieldset:disabled')
    ? []
    : form.querySelector('.form-error')
      ? Array.from(form.querySelectorAll('.form-error'), (error) => {
          const label = error.closest('.form-field')?.querySelector('label')?.textContent?.trim();
          return [label, error.textContent?.trim()].filter(Boolean).join(': ');
        })
      : undefined;

export async function submit(driver: Driver): Promise<void> {
  // A handle, because the bot's next form may have taken this one's place by the time we look.
  const [form] = await driver.until(
    async () => {
      const handles = await driver.form().elementHandles();
      return handles.length > 0 && handles;
    },
    () => noForm,
  );
  await driver.act(driver.form().locator('button:not([type=button])'));
  const errors = await driver.until(
    async () => form?.evaluate(readErrors),
    () => 'The form was not sent.',
  );
  if (errors.length) throw new Error(`The form was not sent:\n  ${errors.join('\n  ')}`);
}

export async function rate(driver: Driver, score: number, comment?: string): Promise<void> {
  const open = driver.element.page().locator('[role=group] button:enabled');
  const rating = driver.part('panel').locator('.rating').filter({ has: open }).last();
  const scores = rating.locator('[role=group] button');
  const scale = await driver.until(
    () => scores.count(),
    () => 'The chat asks for no rating.',
  );
  if (!Number.isInteger(score) || score < 1 || score > scale) {
    throw new Error(`The rating takes a whole number from 1 to ${scale}, not ${score}.`);
  }
  const [box] = await rating.elementHandles();
  await driver.act(scores.nth(score - 1));
  // A rating that takes no comment is sent by that click.
  const next = await driver.until(
    async () =>
      box?.evaluate((box: Element) => {
        if (box.querySelector('textarea')) return 'comment';
        return (!box.isConnected || !box.querySelector('button:enabled')) && 'sent';
      }),
    () => 'The rating was not sent.',
  );
  if (next === 'sent' && comment) throw new Error('The rating was sent, but it takes no comment.');
  if (next === 'sent') return;
  if (comment) await driver.actor.type(rating.locator('textarea'), comment);
  await driver.act(usable(rating.locator('button')).last());
}
