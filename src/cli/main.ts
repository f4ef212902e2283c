import { runCli } from './program.js';
import { stderr, stdout } from './standard-streams.js';

runCli(process.argv.slice(2)).then(async (exitCode) => {
  process.exitCode = exitCode;
  await Promise.all([stdout.flushed(), stderr.flushed()]);
  // This fires only if something, such as a hung proxy connection, still holds the process.
  setTimeout(() => process.exit(), 200).unref();
});
