import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CannotCompare } from './failure.mjs';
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

/** Gives the folder with the result of the own build's first or second run, and runs the build unless it is kept. */
export async function ownResult(number, options, scratch) {
  const { tool, ownProfiles = null, buildArguments, expected = join(scratch, 'expected') } = options;
  const record = readRecord(expected, { tool, profiles: ownProfiles, arguments: buildArguments });
  const folder = join(expected, `run-${number}`);
  if (record.runs.length >= number) return folder;

  console.error(`Publishing with ${tool}${number > 1 ? ' again, to see what varies between runs' : ''}`);
  const started = new Date();
  const env = number > 1 ? { TZ: distantZone() } : {};
  const published = await publishWithOwnBuild(options, join(scratch, `own-${number}`), env);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(expected, { recursive: true });
  cpSync(published, folder, { recursive: true });
  record.runs.push({ started, seconds: Math.round((Date.now() - started) / 1000) });
  writeFileSync(join(expected, RECORD), `${JSON.stringify(record, null, 2)}\n`);
  return folder;
}
