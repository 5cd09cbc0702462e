// Uses each export that needs nothing beside the package, and prints what it found.
import 'tessera-chat';
import { createRequire } from 'node:module';
import { decode } from 'tessera-chat/protocol';
import { createChatServer } from 'tessera-chat/server';

const require = createRequire(import.meta.url);
const server = createChatServer({ log() {}, handler: () => 'Hi' });
const { status } = await fetch(`${await server.listen(0)}/tessera/tessera.js`);
await server.close();

console.log(
  JSON.stringify({
    status,
    dialect: decode({ type: 'text/plain', content: 'Hi' }).dialect,
    required: typeof require('tessera-chat/protocol').decode,
    schema: typeof require('tessera-chat/schemas/lime.json').$schema,
    tag: require('tessera-chat/custom-elements.json').modules[0].exports[0].name,
  }),
);
