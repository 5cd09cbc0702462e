import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ts } from '@custom-elements-manifest/analyzer';
import { root } from '../run.js';

export const parse = (path) =>
  ts.createSourceFile(path, readFileSync(join(root, path), 'utf8'), ts.ScriptTarget.ES2022, true);

export const commentOf = (node) => ts.getTextOfJSDocComment(node.jsDoc?.at(-1).comment);

const declared = (file, name) =>
  file.statements
    .flatMap((statement) => statement.declarationList?.declarations ?? statement)
    .find((node) => node.name?.text === name);

/** The type of the property that a call such as `text()` or `oneOf(['a', 'b'])` describes. */
function typeOf({ expression, typeArguments, arguments: [first] }, parsers) {
  if (expression.text === 'propertyOnly') return typeOf(first, parsers);
  if (expression.text === 'oneOf') {
    return [...first.elements.map((word) => word.getText()), 'null'].join(' | ');
  }
  const type = typeArguments?.[0] ?? declared(parsers, expression?.text)?.typeParameters[0].default;
  return type?.getText().replace(/\s+/g, ' ');
}

/** Each entry of the table in src/embed/attributes.ts, as a field of the manifest. */
export function settingFields() {
  const parsers = parse('src/embed/attribute-parsers.ts');
  const table = declared(parse('src/embed/attributes.ts'), 'attributes').initializer;
  return table.properties.map((entry) => {
    const { text: name } = entry.name;
    const call = entry.initializer;
    const type = ts.isCallExpression(call) && typeOf(call, parsers);
    const description = commentOf(entry);
    if (!type || !description) {
      throw new Error(`${name} in attributes.ts needs a comment, and a parser call with a type.`);
    }
    const attribute =
      call.expression.text === 'propertyOnly'
        ? undefined
        : name.replace(/[A-Z]/g, '-$&').toLowerCase();
    return { kind: 'field', name, type: { text: type }, description, attribute };
  });
}

/** The published declarations of attributes.ts: a plain interface, with no trace of the parsers. */
export function settingsDeclaration() {
  const file = parse('src/embed/attributes.ts');
  const members = settingFields().map(
    ({ name, type, description }) => `  /** ${description} */\n  ${name}: ${type.text};`,
  );
  return [
    ...file.statements
      .filter((node) => node.importClause?.isTypeOnly)
      .map((node) => node.getText()),
    declared(parse('src/embed/attribute-parsers.ts'), 'Switch').getText(),
    declared(file, 'OrLater').getText(),
    `/** ${commentOf(declared(file, 'TesseraSettings'))} */`,
    `export interface TesseraSettings {\n${members.join('\n')}\n}`,
  ].join('\n');
}
