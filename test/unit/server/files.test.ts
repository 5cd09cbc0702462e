import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { describe, expect, it } from 'vitest';
import { startRelay, upload } from '../../support/relay.js';

const handler = () => 'Thanks';

async function uploaded(file: File) {
  const { url } = await startRelay({ handler });
  return url + (await (await upload(url, file)).json()).url;
}

describe('uploads', () => {
  it.each([
    ['image/png', 'image/png', 'inline'],
    ['audio/webm;codecs=opus', 'audio/webm', 'inline'],
    ['image/svg+xml', 'image/svg+xml', 'attachment'],
    ['text/html', 'application/octet-stream', 'attachment'],
    ['text/javascript', 'application/octet-stream', 'attachment'],
    ['video/page+xml', 'application/octet-stream', 'attachment'],
    ['application/pdf', 'application/octet-stream', 'attachment'],
    ['', 'application/octet-stream', 'attachment'],
  ])('serves "%s" as %s, %s, in a sandbox', async (type, served, disposition) => {
    const response = await fetch(await uploaded(new File(['<p>ž'], 'page.html', { type })));
    expect(await response.text()).toBe('<p>ž');
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': served,
      'content-disposition': disposition,
      'x-content-type-options': 'nosniff',
      'content-security-policy': expect.stringMatching(/^sandbox; default-src 'none'/),
    });
  });

  it.each([
    ['Größe 茶.PDF', 'Größe_茶.PDF'],
    ['a?b#c.txt', 'a_b_c.txt'],
    ['..', '_'],
  ])('keeps the name %s in the URL as %s', async (name, kept) => {
    const url = await uploaded(new File(['x'], name));
    expect(decodeURIComponent(url.split('/').at(-1))).toBe(kept);
    expect((await fetch(url)).status).toBe(200);
  });

  it('serves ranges', async () => {
    const url = await uploaded(new File(['0123456789'], 'a.mp3', { type: 'audio/mpeg' }));
    const part = (range: string) => fetch(url, { headers: { range: `bytes=${range}` } });
    const texts = ['2-4', '8-', '-3', '9-99'].map(async (range) => (await part(range)).text());
    expect(await Promise.all(texts)).toEqual(['234', '89', '789', '9']);
    expect((await part('0-1')).headers.get('content-range')).toBe('bytes 0-1/10');
    expect((await part('10-')).status).toBe(416);
  });

  it('takes a file of the largest size, and refuses a larger one with the limit', async () => {
    const { url } = await startRelay({ handler, uploadBytes: 1000 });
    const send = (bytes: number) => upload(url, new File([Buffer.alloc(bytes)], 'a'));
    expect((await send(1000)).status).toBe(200);
    for (const bytes of [1001, 2_000_000]) {
      expect(await (await send(bytes)).json()).toMatchObject({
        status: 413,
        message: 'The file is larger than 1000 bytes.',
      });
    }
  });

  it('refuses past the rate, without a file, and without the token', async () => {
    const [id, file] = [randomUUID(), new File(['x'], 'a')];
    const { url } = await startRelay({ handler, uploadsPerMinute: 1 });
    const init = { method: 'POST', body: 'x' };
    expect((await fetch(`${url}/chat/uploads?conversationId=${id}`, init)).status).toBe(400);
    expect((await upload(url, file, id)).status).toBe(429);
    const closed = await startRelay({ handler, authorize: () => false });
    expect((await upload(closed.url, file)).status).toBe(401);
  });

  it('can be turned off', async () => {
    const { url, visit } = await startRelay({ handler, uploadBytes: 0 });
    expect((await visit()).hello).not.toHaveProperty('uploads');
    expect((await upload(url, new File([''], 'a'))).status).toBe(404);
  });

  it('names the public URL when there is one', async () => {
    const publicUrl = 'https://fernhill.test/help';
    const { url, visit } = await startRelay({ handler, publicUrl: `${publicUrl}/` });
    expect((await visit()).hello.uploads).toBe(`${publicUrl}/chat/uploads`);
    const file = await (await upload(url, new File(['x'], 'a'))).json();
    expect(file.url).toMatch(`${publicUrl}/chat/files/`);
  });
});

describe("the widget's files", () => {
  it.each(['br', 'gzip', 'identity'])('serves the loader as %s, to any site', async (encoding) => {
    const { url } = await startRelay({ handler });
    const headers = { 'accept-encoding': encoding };
    const response = await fetch(`${url}/tessera/tessera.js?v=2`, { headers });
    expect(response.headers.get('content-encoding') ?? 'identity').toBe(encoding);
    expect(response.headers.get('access-control-allow-origin')).toBe('*');
    expect(await response.text()).toBe(readFileSync('dist/tessera.js', 'utf8'));
  });

  it('has the loader revalidated, and the chunks kept', async () => {
    const { url } = await startRelay({ handler });
    const { headers } = await fetch(`${url}/tessera/tessera.js`);
    expect(headers.get('cache-control')).toBe('no-cache');
    const again = { headers: { 'if-none-match': headers.get('etag') } };
    expect((await fetch(`${url}/tessera/tessera.js`, again)).status).toBe(304);
    const chunk = await fetch(`${url}/tessera/chunks/${readdirSync('dist/chunks')[0]}`);
    expect(chunk.headers.get('cache-control')).toMatch('immutable');
  });

  it.each([
    '/tessera/node/cli.js',
    '/tessera/Node/cli.js',
    '/tessera/../eslint.config.js',
    '/tessera/%2e%2e/eslint.config.js',
    '/tessera/chunks/../node/cli.js',
    '/tessera/missing.js',
  ])('has nothing at %s', async (path) => {
    const { url } = await startRelay({ handler });
    const [response] = await once(get(url, { path }), 'response');
    expect(response.resume().statusCode).toBe(404);
  });
});
