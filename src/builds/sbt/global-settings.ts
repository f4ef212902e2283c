import { join } from 'node:path';
import type { Context } from '../../core/context.js';
import { readTextFile } from '../../core/read-file.js';
import { filesIn } from './files-in.js';

/** The settings and plugins in the user's home that sbt adds to every build. Credentials are left out. */
export function globalSettings({ home }: Context): string[] {
  const base = join(home, '.sbt', '1.0');
  return [base, join(base, 'plugins')]
    .flatMap((folder) => [...filesIn(folder, '.sbt'), ...filesIn(folder, '.scala')])
    .map((file) => readTextFile(file).replace(/\bCredentials\([^)]*\)/g, ''));
}
