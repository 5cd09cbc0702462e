import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { javascriptLanguage } from '@codemirror/lang-javascript';
import {
  bracketMatching,
  foldGutter,
  HighlightStyle,
  indentOnInput,
  syntaxHighlighting,
} from '@codemirror/language';
import { lintKeymap, setDiagnostics } from '@codemirror/lint';
import { Compartment, type Extension } from '@codemirror/state';
import {
  Decoration,
  EditorView,
  keymap,
  lineNumbers,
  MatchDecorator,
  placeholder,
  ViewPlugin,
  type ViewUpdate,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Mark } from './analysis.js';

const colours = HighlightStyle.define([
  { tag: tags.string, color: 'var(--code-string)' },
  { tag: tags.propertyName, color: 'var(--code-key)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--code-number)' },
  { tag: [tags.comment, tags.punctuation], color: 'var(--muted)' },
]);

function decorating(matcher: MatchDecorator): Extension {
  return ViewPlugin.define(
    (view) => ({
      found: matcher.createDeco(view),
      update(update: ViewUpdate) {
        this.found = matcher.updateDeco(update, this.found);
      },
    }),
    { decorations: ({ found }) => found },
  );
}

/** To JavaScript's grammar a key in quotes is a string like any other. */
const quotedKeys = new MatchDecorator({
  regexp: /(["'])[\w#$@.-]+\1(?=\s*:)/g,
  decoration: Decoration.mark({ class: 'key' }),
});

/** A wrapped line carries on under its own start. */
const hangingIndents = new MatchDecorator({
  regexp: /^ {1,24}/g,
  decorate(add, from, to) {
    const hang = to - from + 2;
    const style = `margin-left: ${hang}ch; text-indent: -${hang}ch`;
    add(from, from, Decoration.line({ attributes: { style } }));
  },
});

/** JSON5 is a JavaScript expression. */
const structured: Extension = [
  javascriptLanguage.configure({ top: 'SingleExpression' }),
  closeBrackets(),
  bracketMatching(),
  indentOnInput(),
  [quotedKeys, hangingIndents].map(decorating),
];

const isStructured = (source: string): boolean => /^\s*([{[]|\/[/*])/.test(source);

export interface CodeEditor {
  /** Replaces the text, as one step that can be undone. */
  write(source: string): void;
  mark(marks: readonly Mark[]): void;
  reveal(mark: Mark): void;
}

/** Tab is left to the browser, so the keyboard is never trapped here. */
export function createCodeEditor(parent: Element, edited: (source: string) => void): CodeEditor {
  const language = new Compartment();
  const view: EditorView = new EditorView({
    parent,
    extensions: [
      language.of([]),
      lineNumbers(),
      foldGutter(),
      history(),
      syntaxHighlighting(colours),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      placeholder('Paste a payload, or type a message'),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Payload', tabindex: '0' }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) edited(state.doc.toString());
      }),
    ],
  });
  const within = (offset: number): number => Math.min(offset, view.state.doc.length);
  return {
    write(source) {
      if (source !== view.state.doc.toString()) {
        const changes = { from: 0, to: view.state.doc.length, insert: source };
        view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true });
      }
      const wanted = isStructured(source);
      if (wanted !== (language.get(view.state) === structured)) {
        view.dispatch({ effects: language.reconfigure(wanted ? structured : []) });
      }
    },
    mark(marks) {
      const diagnostics = marks.map(({ from, to, message }) => ({
        from: within(from),
        to: within(to),
        message,
        severity: 'error' as const,
      }));
      view.dispatch(setDiagnostics(view.state, diagnostics));
    },
    reveal({ from, to }) {
      view.dispatch({
        selection: { anchor: within(from), head: within(to) },
        scrollIntoView: true,
      });
      view.focus();
    },
  };
}
