import { startSite } from '../support/site.js';
import { expect, test } from './fixtures.js';
import { Processes } from './stack/processes.js';

test('a guarded program listens on loopback, and reaches only the ports that it was given', async ({
  site,
}) => {
  const other = await startSite();
  const processes = new Processes('guard', { site: site.port });
  const report = new Promise((resolve) =>
    site.route('/report', (request, response) => (response.end(), resolve(request.url))),
  );
  const program = `
    const server = require('node:net').createServer().listen(0, async () => {
      const outcome = await fetch('${other.url}').then(() => 'reached', ({ cause }) => cause.code);
      await fetch('${site.url}/report?' + [server.address().address, outcome]);
    });`;
  try {
    processes.start('probe', process.execPath, ['-e', program]);
    expect(await report).toMatch(/127\.0\.0\.1,EACCES$/);
    expect(processes.refused()).toEqual([`node -> 127.0.0.1:${other.port}`]);
  } finally {
    await processes.stop();
    await other.close();
  }
});
