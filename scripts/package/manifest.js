import { create } from '@custom-elements-manifest/analyzer';
import { commentOf, parse, settingFields } from './attributes.js';

/** The members of an interface, each with its type as written and its comment. */
function membersOf(path, name) {
  const { members } = parse(path).statements.find((node) => node.name?.text === name);
  return members.map((member) => ({
    name: member.name.text,
    type: { text: member.type.getText() },
    description: commentOf(member),
  }));
}

/**
 * The Custom Elements Manifest. The analyzer reads the class's comments; the properties come
 * from the table of attributes, and the events' details from their interface.
 */
export function manifest() {
  const { schemaVersion, modules } = create({ modules: [parse('src/embed/element.ts')] });
  const element = modules[0].declarations.find(({ tagName }) => tagName);
  const { name, tagName, description, cssProperties, cssParts, slots } = element;
  const settings = settingFields();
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
      .filter(({ attribute }) => attribute)
      .map(({ attribute, name, type, description }) => ({
        name: attribute,
        type,
        description,
        fieldName: name,
      })),
    members: [
      ...settings,
      ...element.members.filter(({ kind, privacy }) => kind === 'method' && !privacy),
    ],
    events: element.events.map((event) => ({
      ...event,
      type: { text: `CustomEvent<${detailOf(event.name)}>` },
    })),
    slots,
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
