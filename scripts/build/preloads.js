import { readFileSync } from 'node:fs';
import { unhashedName } from './build-hash.js';
import { dependenciesOf } from './chunk-imports.js';

/** The modules that a table of lazy imports names, by its keys. */
const lazyTable = (folder, file) =>
  [
    ...readFileSync(`src/${folder}/${file}`, 'utf8').matchAll(
      /([\w-]+)'?: .*import\('\.\/(.+?)\.js/g,
    ),
  ].map(([, key, module]) => [key, `${folder}/${module}`]);

/** What src/embed/preload.ts can foresee: each adapter, language and setting, and its modules. */
const features = () => [
  ...lazyTable('adapters', 'table.ts'),
  ...lazyTable('ui/strings', 'locales.ts').map(([tag, module]) => [
    tag.split('-')[0],
    module,
    'ui/strings/locales',
  ]),
  ['strings', 'embed/own-strings'],
  [
    'preChat',
    'ui/pre-chat/pre-chat',
    'ui/blocks/forms/index',
    'embed/pre-chat-form',
    'ui/strings/en',
  ],
];

/** The names of the chunks that each feature needs, with spaces between. */
export function featureChunks(output) {
  const chunks = Object.fromEntries(output.map((chunk) => [chunk.fileName, chunk]));
  const filesOf = (module) => {
    const holds = ({ moduleIds }) => moduleIds?.some((id) => id.endsWith(`/src/${module}.ts`));
    const chunk = output.find(holds);
    if (!chunk) throw new Error(`No chunk holds src/${module}.ts, which is to be preloaded.`);
    return chunk.isEntry ? [] : [chunk.fileName, ...dependenciesOf(chunk.fileName, chunks)];
  };
  const namesOf = (modules) => [...new Set(modules.flatMap(filesOf))].map(unhashedName).join(' ');
  return Object.fromEntries(features().map(([name, ...modules]) => [name, namesOf(modules)]));
}
