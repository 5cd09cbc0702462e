import { fail, installDependencies, run } from './run.js';

installDependencies();
// Another Node's zlib may count a few bytes more, which is no reason to refuse the demo.
if (!run('node', ['scripts/build.js', '--any-size'])) fail('The build failed.');
process.argv.splice(2, 0, 'demo');
await import('../dist/node/cli.js');
