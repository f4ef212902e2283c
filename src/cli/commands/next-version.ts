import { Option } from 'commander';
import { type NextVersionOptions, nextVersion } from '../../index.js';
import { setStepOutputs } from '../github-actions.js';
import type { Register } from '../invocation.js';

export const registerNextVersion: Register = (program, invocation) => {
  program
    .command('next-version')
    .description('print the version that the commits since the last release tag ask for')
    .option('--tag-prefix <prefix>', 'what tags have before the version, or "none" (default: as release.tag, else v)')
    .option('--no-prefix-fallback', 'never fall back to tags without a prefix')
    .addOption(
      new Option('--default-release-type <type>', 'the first release, where none is tagged')
        .choices(['major', 'minor', 'patch'])
        .default('major'),
    )
    .option('--prerelease', 'add the branch and the time')
    .option('--branch <name>', 'the branch of a prerelease')
    .action(async (flags: NextVersionOptions) => {
      const { output, options } = invocation;
      const result = await nextVersion({
        ...options,
        ...flags,
        tagPrefix: flags.tagPrefix === 'none' ? '' : flags.tagPrefix,
        onEvent: (event) => {
          if (event.type === 'info' || (event.type === 'debug' && output.mode.verbose)) output.message(event.message);
        },
      });
      const { diagnostics, ...versions } = result;
      setStepOutputs(versions);
      output.result(result, () => versions.NEXT_VERSION_NO_PREFIX);
    });
};
