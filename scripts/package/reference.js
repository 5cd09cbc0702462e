const code = (text) => (text ? `\`${text}\`` : '');
const cell = (text) => text.replace(/\s+/g, ' ').replaceAll('|', '\\|');

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows]
    .map((row) => `| ${row.map(cell).join(' | ')} |`)
    .join('\n');

const named = (head, entries) =>
  table(
    head,
    entries.map(({ name, description }) => [code(name), description]),
  );

export const signatureOf = ({ name, parameters = [] }) =>
  `${name}(${parameters.map(({ name, type }) => `${name}: ${type.text}`).join(', ')})`;

/** The manual's reference page, from the element's entry in the manifest. */
export function reference(element) {
  const { tagName, attributes, members, events, slots, cssParts, cssProperties } = element;
  const fields = members.filter(({ kind, attribute }) => kind === 'field' && !attribute);
  const methods = members
    .filter(({ kind }) => kind === 'method')
    .map((method) => ({ ...method, name: signatureOf(method) }));
  const properties = cssProperties.map((property) => ({
    ...property,
    description: `${property.description}${property.default ? ` By default ${code(property.default)}.` : ''}`,
  }));
  return `# Reference

All that \`<${tagName}>\` offers. \`npm run surface\` writes this page from
[custom-elements.json](../custom-elements.json), and that from the comments in \`src/embed\`.

## Attributes

On the script tag, put \`data-\` before the name. As a property, write it in camel case.

${named(['Attribute', 'Meaning'], attributes)}

## Properties without an attribute

${named(['Property', 'Meaning'], fields)}

## Methods

${named(['Method', 'Does'], methods)}

## Events

They bubble and are composed.

${named(['Event', 'When'], events)}

## Slots

${named(['Slot', 'Holds'], slots)}

## Parts

Style one with \`${tagName}::part(name)\`.

${named(['Part', 'Is'], cssParts)}

## Custom properties

Set them on \`${tagName}\` or on \`:root\`.

${named(['Property', 'Sets'], properties)}
`;
}
