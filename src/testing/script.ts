import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Document,
  type YAMLError,
} from 'yaml';
import { causeOf } from '../model/json.js';
import { findFence, withPlainSpaces } from '../model/pasted-text.js';
import type { FramePattern, Payload } from './bot.js';
import type { FormAnswers } from './forms.js';
import type { MessagePattern, TextPattern } from './transcript.js';

/** What each step takes. */
export interface Steps {
  visit: string;
  reload: undefined;
  open: undefined;
  close: undefined;
  back: undefined;
  'new-conversation': undefined;
  'open-conversation': TextPattern;
  say: string;
  press: TextPattern;
  fill: FormAnswers;
  submit: undefined;
  rate: { readonly score: number; readonly comment?: string };
  upload: string;
  reply: MessagePattern;
  screenshot: string;
  listen: string;
  answer: { readonly to: FramePattern; readonly with: Payload };
  heard: FramePattern;
  push: Payload;
}

export type Step<Name extends keyof Steps = keyof Steps> = {
  [Each in Name]: { readonly name: Each; readonly value: Steps[Each]; readonly line: number };
}[Name];

const mostChars = 1_000_000;

function describeError({ code, message }: YAMLError, line = ''): string {
  if (/^ *\t/.test(line)) return 'Tabs cannot indent YAML. Use spaces';
  if (/[[{].* #\S/.test(line)) return `${message}. Put quotes round text with " #"`;
  if (code === 'MULTIPLE_DOCS') return 'a file holds one script';
  return code === 'BLOCK_AS_IMPLICIT_KEY' ? `${message}. Put quotes round text with ": "` : message;
}

const restOfLine = (text: string, from: number): string => /.*/.exec(text.slice(from))?.[0] ?? '';

/** Reads YAML nodes, and throws errors that begin with the file and line. */
class Reader {
  readonly #lines = new LineCounter();
  readonly #document: Document;

  constructor(
    source: string,
    readonly file: string,
  ) {
    if (source.length > mostChars) throw new Error(`${file}: longer than ${mostChars} characters`);
    const fence = findFence(source);
    if (fence) throw new Error(`${file}:${fence.line}: ${fence.message}`);
    const yaml = withPlainSpaces(source);
    this.#document = parseDocument(yaml, {
      lineCounter: this.#lines,
      prettyErrors: false,
    });
    const [error] = this.#document.errors;
    if (error) {
      const { line } = this.#lines.linePos(error.pos[0]);
      throw new Error(`${file}:${line}: ${describeError(error, source.split('\n')[line - 1])}`);
    }
    this.#checkComments(yaml);
  }

  /**
   * YAML ends unquoted text at ` #`. A number there, as in `Order #9999`, was meant as text. A word,
   * as in `Hi #vip`, may be a comment, so the script still runs.
   */
  #checkComments(yaml: string): void {
    visit(this.#document, {
      Scalar: (place, node, parents) => {
        const isStepName = parents.at(-1) === this.root;
        if (node.type !== 'PLAIN' || !node.range || place === 'key' || isStepName) return;
        const [start, end] = node.range;
        const [, cut] = /^ ?(#(?:\S.*| \d+ *$))/.exec(restOfLine(yaml, end)) ?? [];
        if (!cut) return;
        const meant = JSON.stringify(`${yaml.slice(start, end)} ${cut}`.trim());
        const advice = `YAML takes "${cut}" for a comment. Put quotes round the text: ${meant}`;
        if (/^# ?\S*\d/.test(cut)) this.fail(node, advice);
        console.warn(`${this.file}:${this.line(node)}: ${advice}`);
      },
    });
  }

  get root(): unknown {
    return this.#document.contents;
  }

  line(node: unknown): number {
    return isNode(node) && node.range ? this.#lines.linePos(node.range[0]).line : 1;
  }

  fail(node: unknown, message: string): never {
    throw new Error(`${this.file}:${this.line(node)}: ${message}`);
  }

  resolve(node: unknown): unknown {
    if (!isAlias(node)) return node;
    return node.resolve(this.#document) ?? this.fail(node, 'put quotes round text that begins "*"');
  }

  /** As written, so that `007`, `1.50` and `true` stay those words. */
  text(node: unknown): string {
    const scalar = this.resolve(node);
    if (!isScalar(scalar)) this.fail(node, 'expected text. Put quotes round any with [ ] or { }');
    return scalar.source || this.fail(node, 'expected text but found nothing');
  }

  /** `/…/` is a regular expression, unless it is in quotes. */
  pattern(node: unknown): TextPattern {
    const text = this.text(node);
    const [, source, flags] = /^\/(.+)\/([imsu]*)$/.exec(text) ?? [];
    try {
      return source && isScalar(node) && node.type === 'PLAIN' ? new RegExp(source, flags) : text;
    } catch (error) {
      return this.fail(node, causeOf(error));
    }
  }

  /** An object or array as data, and anything else through `otherwise`. */
  data<Other>(node: unknown, otherwise: 'text' | 'pattern'): Record<string, unknown> | Other {
    const value = this.resolve(node);
    if (!isMap(value) && !isSeq(value)) return this[otherwise](node) as Other;
    try {
      return value.toJS(this.#document) as Record<string, unknown>;
    } catch (error) {
      return this.fail(node, causeOf(error));
    }
  }

  keyword<Word extends string>(node: unknown, known: readonly Word[]): Word {
    const word = this.text(node).toLowerCase();
    // `newConversation`, as the method is spelt, is `new-conversation` too.
    const letters = (name: string): string => name.replace(/[-_ ]/g, '');
    return (
      known.find((each) => letters(each) === letters(word)) ??
      this.fail(node, `"${word}" is not one of ${known.join(', ')}`)
    );
  }

  fields<Key extends string>(node: unknown, known: readonly Key[]): Partial<Record<Key, unknown>> {
    const map = this.resolve(node);
    if (!isMap(map)) this.fail(node, `expected the fields ${known.join(' and ')}`);
    const entries = map.items.map(({ key, value }) => [this.keyword(key, known), value]);
    return Object.fromEntries(entries) as Partial<Record<Key, unknown>>;
  }
}

const isBlank = (node: unknown): boolean => !node || (isScalar(node) && !node.source);

const text = (node: unknown, yaml: Reader): string => yaml.text(node);
const nothing = (node: unknown, yaml: Reader): undefined =>
  isBlank(node) ? undefined : yaml.fail(node, 'this step takes no value');

const values: { [Name in keyof Steps]: (node: unknown, yaml: Reader) => Steps[Name] } = {
  visit: text,
  reload: nothing,
  open: nothing,
  close: nothing,
  say: text,
  press: (node, yaml) => yaml.pattern(node),
  fill(node, yaml) {
    const map = yaml.resolve(node);
    if (!isMap(map)) return yaml.fail(node, 'expected labels and values, such as { Name: Ada }');
    const answerOf = (value: unknown): string =>
      isScalar(value) && value.value === '' ? '' : yaml.text(value);
    return Object.fromEntries(
      map.items.map(({ key, value }) => [
        yaml.text(key),
        answerOf(value ?? yaml.fail(key, 'expected text but found nothing')),
      ]),
    );
  },
  submit: nothing,
  rate(node, yaml) {
    const fields = isMap(yaml.resolve(node))
      ? yaml.fields(node, ['score', 'comment'])
      : { score: node };
    const score = yaml.text(fields.score ?? yaml.fail(node, '"score" is missing'));
    if (!/^\d+$/.test(score)) yaml.fail(node, 'expected a whole number, such as 5');
    return {
      score: Number(score),
      ...(fields.comment !== undefined && { comment: yaml.text(fields.comment) }),
    };
  },
  upload: text,
  reply(node, yaml) {
    if (isBlank(node)) return {};
    if (!isMap(yaml.resolve(node))) return yaml.pattern(node);
    const fields = yaml.fields(node, ['text', 'buttons']);
    const buttons = yaml.resolve(fields.buttons);
    const labels = isSeq(buttons) ? buttons.items : [buttons];
    return {
      ...(fields.text !== undefined && { text: yaml.pattern(fields.text) }),
      ...(buttons !== undefined && { buttons: labels.map((label) => yaml.text(label)) }),
    };
  },
  screenshot: text,
  listen: text,
  answer(node, yaml) {
    const fields = yaml.fields(node, ['to', 'with']);
    return {
      to: fields.to === undefined ? {} : yaml.data(fields.to, 'pattern'),
      with: yaml.data(fields.with ?? yaml.fail(node, '"with" is missing'), 'text'),
    };
  },
  heard: (node, yaml) => yaml.data(node, 'pattern'),
  push: (node, yaml) => yaml.data(node, 'text'),
  back: nothing,
  'new-conversation': nothing,
  'open-conversation': (node, yaml) => yaml.pattern(node),
};

/** The steps of a script. Throws on the first mistake, naming `file` and the line. */
export function parseScript(source: string, file: string): Step[] {
  const yaml: Reader = new Reader(source, file);
  const { root } = yaml;
  if (!isSeq(root) || !root.items.length) {
    yaml.fail(root, 'expected a list of steps, such as "- say: Hello"');
  }
  return root.items.flatMap((item) => {
    const node = yaml.resolve(item);
    // One item may hold several steps, as `say` with its `reply` below it.
    const pairs = isMap(node) ? node.items : [{ key: node, value: undefined }];
    return pairs.map(({ key, value }) => {
      const name = yaml.keyword(key, Object.keys(values) as (keyof Steps)[]);
      if (isBlank(value) && name !== 'reply' && values[name] !== nothing) {
        yaml.fail(key, `"${name}" needs a value. Put quotes round text that begins "#"`);
      }
      return { name, value: values[name](value, yaml), line: yaml.line(key) } as Step;
    });
  });
}
