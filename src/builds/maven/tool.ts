import type { BuildTool } from '../tool.js';

export const maven: BuildTool = {
  name: 'maven',
  projectFiles: ['pom.xml'],
  settingsFiles: [],
  program: 'mvn',
  wrapper: { posix: 'mvnw', windows: 'mvnw.cmd' },
  glance: async (folder) => (await import('./glance.js')).glanceAtMaven(folder),
  readBuiltFiles: async (request) => (await import('./built-files.js')).takeFromMaven(request),
  releaseCommands: () => ({
    clean: '-B clean',
    test: '-B verify',
    build: '-B package -DskipTests -Drevision=${version}',
  }),
  versionFiles: {
    names: ['pom.xml'],
    extension: '.xml',
    spotsIn: async (file) => (await import('./version-spots.js')).mavenSpots(file),
  },
  workflowSteps: ['run: mvn --batch-mode package', 'run: deployer check'],
};
