// Writes what happens in the preview as a YAML script for the Playwright kit.
import { Field } from '../dialects/field.js';
import { MASK } from '../model/visitor-blocks.js';

/** A line of the script. A reply is known only by its id until its message has been drawn. */
type Line = string | { readonly replyId: string };

const mostReplyChars = 60;
const SECRET = 'SECRET';

/** Plain where YAML and the kit can read it in one way only, and else in quotes. */
const scalar = (text: string): string =>
  /^[\p{L}\p{N}]([\p{L}\p{N} .!?’'-]*[\p{L}\p{N}.!?])?$/u.test(text) ? text : JSON.stringify(text);

const squeeze = (text: string | null | undefined): string =>
  (text ?? '').replace(/\s+/g, ' ').trim();

/** Words by which the kit will know a message: the start of its longest run of visible text. */
function excerptOf(message: Element): string {
  const texts = message.ownerDocument.createTreeWalker(message, NodeFilter.SHOW_TEXT);
  let longest = '';
  while (texts.nextNode()) {
    const { parentElement: parent, textContent } = texts.currentNode;
    if (
      !parent?.checkVisibility() ||
      parent.closest('[part~=button], [data-meta], svg, form, .rating')
    )
      continue;
    const isForScreenReaders = getComputedStyle(parent).clipPath !== 'none';
    if (!isForScreenReaders && squeeze(textContent).length > longest.length)
      longest = squeeze(textContent);
  }
  const characters = [...longest];
  if (characters.length <= mostReplyChars) return longest;
  return characters.slice(0, mostReplyChars).join('').replace(/ \S*$/, '');
}

function formLines(form: HTMLFormElement): string[] {
  const answers = Array.from(
    form.querySelectorAll<HTMLInputElement>('input, select, textarea'),
  ).flatMap((field) => {
    const value = field.type === 'checkbox' ? String(field.checked) : field.value;
    const label = squeeze(field.labels?.[0]?.textContent) || field.name;
    const isSecret = field.closest('[data-secret]');
    return value ? `    ${scalar(label)}: ${scalar(isSecret ? SECRET : value)}` : [];
  });
  return [...(answers.length ? ['- fill:', ...answers] : []), '- submit'];
}

function ratingLines(rating: Element, pressed: Element): string[] {
  const scores = [...rating.querySelectorAll('[role=group] button')];
  const score =
    1 +
    (scores.includes(pressed)
      ? scores.indexOf(pressed)
      : scores.findIndex(({ ariaPressed }) => ariaPressed === 'true'));
  const comment = rating.querySelector('textarea')?.value.trim();
  return [
    comment ? `- rate: { score: ${score}, comment: ${scalar(comment)} }` : `- rate: ${score}`,
  ];
}

function labelOf(control: Element): string {
  const words = control.matches('[part~=button]') ? control.querySelector('[dir=auto]') : null;
  return squeeze(words?.textContent ?? control.ariaLabel ?? control.textContent);
}

function pressLines(control: Element): string[] {
  if (control.closest('[data-secret]')) return [`- press: ${SECRET}`];
  const label = labelOf(control);
  const buttons = [...(control.closest('[part~=log]')?.querySelectorAll('[part~=button]') ?? [])];
  const last = buttons.findLast((button) => labelOf(button) === label) ?? control;
  const warning =
    '# Several buttons have this label. This step presses the last, and you pressed another.';
  return [...(last === control ? [] : [warning]), `- press: ${scalar(label)}`];
}

/** As Tiledesk and as LIME write it. */
const fileNameIn = (frame: Field): string | undefined =>
  frame.get('metadata').get('name').text() ??
  (frame.get('content').get('uri').present ? frame.get('content').get('title').text() : undefined);

export class ScriptRecorder {
  #lines: Line[] = [];
  /** The step for what the user last did outside the text field. It counts if that sends something. */
  #pending?: string[];
  #skipsReplies = false;

  constructor(private readonly chat: HTMLElement) {
    const listen = (type: string, listener: (target: Element) => void): void =>
      chat.shadowRoot?.addEventListener(type, ({ target }) => listener(target as Element), true);
    listen('click', (target) => this.#onClick(target));
    listen('keydown', (target) => target.matches('[part~=input]') && (this.#pending = undefined));
    listen('submit', (form) => {
      this.#pending = form.matches('[part~=composer]')
        ? undefined
        : formLines(form as HTMLFormElement);
    });
    chat.addEventListener('tessera-send', ({ detail }) => this.#onSend(detail));
    chat.addEventListener('tessera-message', ({ detail }) => this.#onMessage(detail.id));
  }

  /** What arrives until the user next sends came from the editor, and a bot will not repeat it. */
  skipReplies(): void {
    this.#skipsReplies = true;
  }

  script(): string {
    const lines = this.#writeReplies();
    const usage = '# npx tessera-chat play conversation.yaml --url https://your.site';
    return [usage, '- open', ...lines, '- screenshot: The conversation', ''].join('\n');
  }

  #onClick(target: Element): void {
    // A form or a rating reads differently once it is answered.
    this.#writeReplies();
    const control = target.closest('button, a');
    const rating = control?.closest('.rating');
    if (!control || control.matches('[part~=send]')) this.#pending = undefined;
    else if (rating) this.#pending = ratingLines(rating, control);
    else this.#pending = pressLines(control);
  }

  #onSend({ text, hidden, payload }: { text: string; hidden: boolean; payload?: unknown }): void {
    const file = fileNameIn(new Field(payload));
    const uploads = file ? [`- upload: ${scalar(file)}`] : [];
    const said = hidden || !text ? [] : [`- say: ${scalar(text === MASK ? SECRET : text)}`];
    this.#lines.push(...(this.#pending ?? [...uploads, ...said]));
    this.#pending = undefined;
    this.#skipsReplies = false;
  }

  #onMessage(id: string): void {
    if (!this.#skipsReplies) this.#lines.push({ replyId: id });
  }

  #writeReplies(): string[] {
    const lines = this.#lines.map((line) => {
      if (typeof line === 'string') return line;
      const message = this.chat.shadowRoot?.querySelector(
        `[part~=message][data-id="${CSS.escape(line.replyId)}"]`,
      );
      const excerpt = message && !message.matches('[data-secret]') && excerptOf(message);
      return excerpt ? `- reply: ${scalar(excerpt)}` : '- reply';
    });
    this.#lines = [...lines];
    return lines;
  }
}
