import type { BuildTool } from '../tool.js';
import { GRADLE_SCRIPTS, GRADLE_SETTINGS } from './files.js';

export const gradle: BuildTool = {
  name: 'gradle',
  projectFiles: GRADLE_SCRIPTS,
  settingsFiles: GRADLE_SETTINGS,
  program: 'gradle',
  wrapper: { posix: 'gradlew', windows: 'gradlew.bat' },
  glance: async (folder) => (await import('./glance.js')).glanceAtGradle(folder),
  releaseCommands: () => ({ clean: 'clean', test: 'check', build: 'assemble -Pversion=${version}' }),
  workflowSteps: ['run: deployer check --build'],
};
