import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
const cors = { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' };
const answer = (req) => json(req).then(({ text }) => `You said: ${text}\n* Again`, () => '');
createServer(async (req, res) => res.writeHead(200, cors).end(await answer(req))).listen(process.env.PORT ?? 3001, '127.0.0.1');
