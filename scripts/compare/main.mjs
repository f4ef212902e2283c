import { join } from 'node:path';
import { compareFolders } from './compare-folders.mjs';
import { publishWithDeployer } from './deployer-side.mjs';
import { ownResult } from './expected.mjs';
import { CannotCompare } from './failure.mjs';
import { readOptions, USAGE } from './options.mjs';
import { formatReport } from './report.mjs';
import { withScratch } from './scratch.mjs';

async function compare(options, scratch) {
  const own = await ownResult(1, options, scratch);
  if (options.ownRuns) {
    await ownResult(options.ownRuns, options, scratch);
    return 0;
  }
  const ours = await publishWithDeployer(options, join(scratch, 'deployer'));
  let findings = compareFolders({ own, ours });
  // A second run is slow, and can only explain files that both sides have.
  if (findings.some(({ kind }) => kind === 'differs')) {
    findings = compareFolders({ own, ours, again: await ownResult(2, options, scratch) });
  }
  const { text, isSame } = formatReport(findings, options);
  console.log(text);
  return isSame ? 0 : 1;
}

try {
  const options = readOptions(process.argv.slice(2));
  if (options.help) console.log(USAGE);
  else process.exitCode = await withScratch(options, (scratch) => compare(options, scratch));
} catch (error) {
  console.error(error instanceof CannotCompare ? error.message : error);
  process.exitCode = 2;
}
