import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { replaceFile } from '../../core/write-file.js';
import { changelogWithEntry } from '../changelog.js';
import type { Step } from '../types.js';

export const updateChangelog: Step = {
  name: 'updateChangelog',
  describe: ({ facts }) => `add ${facts.version} to ${facts.changelog}`,
  skip({ facts, changelog }) {
    if (facts.changelog !== undefined) return undefined;
    if (changelog === undefined) return 'there is no changelog with an Unreleased section';
    return facts.kind === 'preview' ? 'a preview has no entry' : 'this release makes no commit';
  },
  async check(release) {
    if (release.facts.changelog !== undefined) await changelogWithEntry(release, release.facts.changelog);
  },
  async run(release) {
    const { facts, checkout } = release;
    if (facts.changelog === undefined) return;
    const file = join(checkout.topLevel, facts.changelog);
    const bytes = await changelogWithEntry(release, facts.changelog);
    release.journal.record({ isWriting: true });
    mkdirSync(dirname(file), { recursive: true });
    replaceFile(file, bytes);
  },
};
