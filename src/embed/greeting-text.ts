const buttons = /([\r\n]\s*\* .*)+\s*$/;
const lineMarks = /^\s*(#+|[>*-]) /gm;
const links = /!?\[(.*?)]\(.*?\)/g;
const emphasis = /(\*+|`+|~~|\b_+)([^\s*_].*?)\1/g;

/** The words of a short Markdown greeting, without its marks and without the buttons at its end. */
export const greetingText = (markdown: string): string =>
  markdown
    .replace(buttons, '')
    .replace(lineMarks, '')
    .replace(links, '$1')
    .replace(emphasis, (_, _mark, words: string) => greetingText(words));
