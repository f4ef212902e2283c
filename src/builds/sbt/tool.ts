import type { BuildTool, CommandName, ReleaseHabits } from '../tool.js';

function releaseCommands({ isCross, versionFiles }: ReleaseHabits): Record<CommandName, string> {
  const tasks = (...names: string[]): string => names.map((name) => (isCross ? `+${name}` : name)).join(' ');
  const knowsVersion = versionFiles.some((file) => file.endsWith('.sbt'));
  const setVersion = knowsVersion ? '' : String.raw`"set every version := sys.env(\"RELEASE_VERSION\")" `;
  return {
    clean: tasks('clean'),
    test: tasks('test'),
    build: setVersion + tasks('package', 'packageSrc', 'packageDoc', 'makePom'),
  };
}

export const sbt: BuildTool = {
  name: 'sbt',
  projectFiles: ['build.sbt'],
  settingsFiles: [],
  program: 'sbt',
  glance: async (folder) => (await import('./glance.js')).glanceAtSbt(folder),
  readBuiltFiles: async (request, project) => (await import('./built-files.js')).takeFromSbt(request, project),
  releaseCommands,
  versionFiles: {
    names: ['version.sbt', 'build.sbt'],
    extension: '.sbt',
    spotsIn: async (file) => (await import('./version-spots.js')).sbtSpots(file),
  },
  workflowSteps: [
    'uses: sbt/setup-sbt@v1',
    'run: sbt +package +packageSrc +packageDoc +makePom',
    'run: deployer check',
  ],
};
