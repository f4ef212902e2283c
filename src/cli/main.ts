import { runCli } from './program.js';

// A reader such as `head` may close the pipe early, which must not stop a deploy.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (thrown: NodeJS.ErrnoException) => {
    if (thrown.code !== 'EPIPE') throw thrown;
  });
}

runCli(process.argv.slice(2)).then((exitCode) => {
  process.exitCode = exitCode;
  // Fires only if something, such as a hung proxy connection, still holds the process once its output is written.
  const exitSoon = (): unknown => setTimeout(() => process.exit(), 200).unref();
  process.stdout.write('', () => process.stderr.write('', exitSoon));
});
