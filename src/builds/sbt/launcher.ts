import type { Launcher } from '../run.js';

export const SBT: Launcher = { title: 'sbt', program: 'sbt' };
