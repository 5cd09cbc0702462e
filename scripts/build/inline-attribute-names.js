import { attributeNames } from '../../src/embed/attribute-names.ts';

/** Gives the loader the names in the table of attributes, without the table. */
export const inlineAttributeNames = () => ({
  name: 'inline-attribute-names',
  enforce: 'pre',
  load: {
    filter: { id: /src\/embed\/attribute-names\.ts$/ },
    handler: () => `export const attributeNames = '${attributeNames.join(' ')}'.split(' ');`,
  },
});
