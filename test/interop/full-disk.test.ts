import { expect, test } from 'vitest';
import { CLI, jar, LOCAL_SPEC, library } from '../support/sandbox.js';
import { tool } from '../support/tools.js';

test('a full disk leaves no partial file and no listing, and a rerun finishes once there is room', async () => {
  const project = library(LOCAL_SPEC, { 'build/libs/lib.jar': jar({ data: Buffer.alloc(600_000) }) });
  // A small file system in a mount namespace of its own, which ends with the shell.
  const script = `mkdir repo && mount -t tmpfs -o size=256k none repo
    "$0" "$1" deployAll; echo "exit $? with $(find repo -type f | wc -l) files"
    mount -o remount,size=4m repo && "$0" "$1" deployAll --quiet && "$0" "$1" verify`;
  const { stdout, stderr } = await tool(project, 'unshare', [
    '--map-root-user',
    '--mount',
    'sh',
    '-c',
    script,
    process.execPath,
    CLI,
  ]);
  expect(stderr).toMatch(/ENOSPC.*Free some space/s);
  expect(stdout).toMatch(/^exit 1 with 0 files.*verified/s);
});
