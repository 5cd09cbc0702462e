/**
 * Runs `main(onStop)`. When it ends or the process is interrupted, runs what was given to `onStop`,
 * newest first, and exits with the code that `main` returned.
 */
export async function runThenStop(main) {
  const stops = [];
  const interrupted = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve(130));
  });
  const code = await Promise.race([main((stop) => stops.push(stop)), interrupted]).catch(
    (error) => {
      console.error(error.message);
      return 1;
    },
  );
  while (stops.length) await stops.pop()();
  process.exit(code);
}
