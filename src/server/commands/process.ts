import { ConfigError } from '../config-keys.js';

/** Turns a failure to listen into what the owner can do about it. */
export function explainListening(error: unknown, port: number, remedy: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (code === 'EADDRINUSE') return new ConfigError('port', `${port} is taken; ${remedy}`);
  if (code === 'EACCES' && syscall === 'listen') {
    return new ConfigError('port', `this user may not use ${port}; ${remedy}`);
  }
  const badHost = code === 'EADDRNOTAVAIL' || syscall === 'getaddrinfo';
  return badHost ? new ConfigError('host', 'not an address of this machine') : error;
}

/** Resolves at the first Ctrl+C or SIGTERM. A second one ends the process at once. */
export function stopSignal(): Promise<void> {
  const signals = ['SIGINT', 'SIGTERM'];
  return new Promise((resolve) => {
    const stop = (): void => {
      // npm passes on the signal that the terminal also sent, and that echo is not a second one.
      setTimeout(() => signals.forEach((signal) => process.off(signal, stop)), 500).unref();
      resolve();
    };
    for (const signal of signals) process.on(signal, stop);
  });
}
