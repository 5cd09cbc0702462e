import type { SharedState, TabRequest } from './types.js';
import { isAnotherVisitor } from './visitor.js';

/** Whether the request ends this visitor's turn at the browser: by `reset()`, or by naming another. */
export function signsOut(request: TabRequest['request'], state?: SharedState): boolean {
  if (request.type === 'reset') return !request.keepVisitor;
  const owner = { email: state?.introduced.email, ...state?.identity };
  return request.type === 'identify' && isAnotherVisitor(owner, request.visitor);
}
