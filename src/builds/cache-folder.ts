import { join } from 'node:path';
import type { Context } from '../core/context.js';

/** Holds what deployer compiles once for each user. Anything in it can be made again. */
export const cacheFolder = ({ env, home }: Context): string =>
  join(env.XDG_CACHE_HOME || env.LOCALAPPDATA || join(home, '.cache'), 'deployer');
