import type { Launcher } from '../run.js';

export const MAVEN: Launcher = { title: 'Maven', program: 'mvn', wrapper: { posix: 'mvnw', windows: 'mvnw.cmd' } };
