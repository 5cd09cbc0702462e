/** The React entry imports the element from the package's main entry, so an app has one copy of it. */
export const shareElement = () => ({
  name: 'share-element',
  enforce: 'pre',
  resolveId: (id, importer) =>
    id === '../index.js' && importer?.includes('/embed/react/')
      ? { id: './index.js', external: 'absolute' }
      : null,
});
