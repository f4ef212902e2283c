import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CannotCompare } from './failure.mjs';
import { loadOutcome, saveOutcome } from './outcome.mjs';
import { publishWithOwnBuild } from './own/publish.mjs';

const RECORD = 'runs.json';

/** A zone in which it is another day, so that dates vary between two runs as they do between two days. */
function distantZone() {
  const day = (timeZone) => new Date().toLocaleDateString('en', { timeZone });
  return ['Etc/GMT+12', 'Pacific/Kiritimati'].find((zone) => day(zone) !== day()) ?? 'Pacific/Kiritimati';
}

function readRecord(folder, settings) {
  if (!existsSync(join(folder, RECORD))) {
    if (existsSync(folder) && readdirSync(folder).length > 0) {
      throw new CannotCompare(`${folder} holds other files. Give --expected a new or empty folder.`);
    }
    return { settings, runs: [] };
  }
  const record = JSON.parse(readFileSync(join(folder, RECORD), 'utf8'));
  if (isDeepStrictEqual(record.settings, settings)) return record;
  const [was, is] = [record.settings, settings].map((value) => JSON.stringify(value));
  throw new CannotCompare(`${folder} was made with ${was}, not with ${is}. Delete it, or name another folder.`);
}

/** Gives the outcome of the own build's first or second run, and runs the build unless that is kept. */
export async function ownOutcome(number, options, scratch) {
  const { tool, ownProfiles = null, buildArguments, ownArguments, tasks = null, release = false, tag = null } = options;
  const { expected = join(scratch, 'expected') } = options;
  const settings = { tool, profiles: ownProfiles, arguments: buildArguments, ownArguments, tasks, release, tag };
  const record = readRecord(expected, settings);
  const folder = join(expected, `run-${number}`);
  if (record.runs.length >= number) return loadOutcome(folder);

  console.error(`Publishing with ${tool}${number > 1 ? ' again, to see what varies between runs' : ''}`);
  const started = new Date();
  const env = number > 1 ? { TZ: distantZone() } : {};
  const outcome = await publishWithOwnBuild(options, join(scratch, `own-${number}`), env);
  // A failure may be the network's, so it is not kept.
  if (outcome.failure) return outcome;
  rmSync(folder, { recursive: true, force: true });
  saveOutcome(outcome, folder);
  record.runs.push({ started, seconds: Math.round((Date.now() - started) / 1000) });
  writeFileSync(join(expected, RECORD), `${JSON.stringify(record, null, 2)}\n`);
  return outcome;
}
