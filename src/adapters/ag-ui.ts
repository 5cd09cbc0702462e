import { readRun } from '../dialects/ag-ui/index.js';
import { runInput } from '../dialects/ag-ui/request.js';
import type { CreateAdapter } from '../model/adapter.js';
import { randomId } from '../model/id.js';
import { createTurnAdapter } from './turns/adapter.js';

/** An agent that speaks AG-UI over HTTP. */
export const createAgUiAdapter: CreateAdapter = (host, settings) =>
  createTurnAdapter(host, settings, {
    name: 'an AG-UI run',
    files: 'linked',
    takesHistory: true,
    body: (question) => runInput(question, randomId()),
    reader: readRun,
  });
