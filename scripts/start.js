import { fail, installDependencies, run } from './run.js';

installDependencies();
if (!run('node', ['scripts/build.js'])) fail('The build failed.');
process.argv.splice(2, 0, 'demo');
await import('../dist/node/cli.js');
