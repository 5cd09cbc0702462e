import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { create, ts } from '@custom-elements-manifest/analyzer';
import { root } from '../run.js';

const parse = (path) =>
  ts.createSourceFile(path, readFileSync(join(root, path), 'utf8'), ts.ScriptTarget.ES2022, true);

/** The members of an interface, each with its type as written and its comment. */
function membersOf(path, name) {
  const { members } = parse(path).statements.find((node) => node.name?.text === name);
  return members.map((member) => ({
    name: member.name.text,
    type: { text: member.type.getText() },
    description: ts.getTextOfJSDocComment(member.jsDoc?.at(-1).comment),
  }));
}

/** These hold a function or a secret. */
const propertiesOnly = ['token', 'renderers', 'resource'];

const attributeOf = (property) =>
  propertiesOnly.includes(property)
    ? undefined
    : property.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/**
 * The Custom Elements Manifest. The analyzer reads the class's comments; the properties and the
 * events' details are interfaces, which it does not read.
 */
export function manifest() {
  const { schemaVersion, modules } = create({ modules: [parse('src/embed/element.ts')] });
  const element = modules[0].declarations.find(({ tagName }) => tagName);
  const { name, tagName, description, cssProperties, cssParts } = element;
  const settings = membersOf('src/embed/public-settings.ts', 'TesseraSettings');
  const details = membersOf('src/embed/public-types.ts', 'TesseraEvents');
  const detailOf = (event) => details.find(({ name }) => name === event)?.type.text;
  const path = 'dist/module/index.js';

  const declaration = {
    kind: 'class',
    customElement: true,
    name,
    tagName,
    description,
    superclass: { name: 'HTMLElement', package: 'global:' },
    attributes: settings
      .map((setting) => ({ ...setting, name: attributeOf(setting.name), fieldName: setting.name }))
      .filter(({ name }) => name),
    members: [
      ...settings.map((field) => ({ kind: 'field', ...field, attribute: attributeOf(field.name) })),
      ...element.members.filter(({ kind, privacy }) => kind === 'method' && !privacy),
    ],
    events: element.events.map((event) => ({
      ...event,
      type: { text: `CustomEvent<${detailOf(event.name)}>` },
    })),
    cssParts,
    cssProperties,
  };
  const definition = {
    kind: 'custom-element-definition',
    name: tagName,
    declaration: { name, module: path },
  };
  return {
    schemaVersion,
    modules: [
      { kind: 'javascript-module', path, declarations: [declaration], exports: [definition] },
    ],
  };
}
