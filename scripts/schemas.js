// Writes schemas/*.json from the payload types. Run it after changing src/dialects/types.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createGenerator } from 'ts-json-schema-generator';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Each schema, by the name of its file. */
export function generateSchemas() {
  const generator = createGenerator({
    tsconfig: inProject('scripts/schemas.tsconfig.json'),
    expose: 'all',
    topRef: false,
    skipTypeCheck: true,
    // Bots add fields of their own, which the widget ignores.
    additionalProperties: true,
  });
  return {
    tiledesk: { title: 'Tiledesk payload', ...generator.createSchema('TiledeskPayload') },
    lime: { title: 'LIME payload', ...generator.createSchema('LimePayload') },
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [name, schema] of Object.entries(generateSchemas())) {
    writeFileSync(inProject(`schemas/${name}.json`), `${JSON.stringify(schema, null, 2)}\n`);
  }
}
