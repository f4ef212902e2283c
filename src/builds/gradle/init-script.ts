import choose from './init/choose.gradle' with { type: 'text' };
import code from './init/code.gradle' with { type: 'text' };
import coordinates from './init/coordinates.gradle' with { type: 'text' };
import describe from './init/describe.gradle' with { type: 'text' };
import docs from './init/docs.gradle' with { type: 'text' };
import dynamicVersions from './init/dynamic-versions.gradle' with { type: 'text' };
import main from './init/main.gradle' with { type: 'text' };
import noUploads from './init/no-uploads.gradle' with { type: 'text' };
import plan from './init/plan.gradle' with { type: 'text' };
import publishTasks from './init/publish-tasks.gradle' with { type: 'text' };
import repositories from './init/repositories.gradle' with { type: 'text' };
import request from './init/request.gradle' with { type: 'text' };
import taskKinds from './init/task-kinds.gradle' with { type: 'text' };
import tasks from './init/tasks.gradle' with { type: 'text' };

/**
 * Runs a build's publishing without its uploads, and describes the Maven publications, in Gradle 4.4 and later. The
 * parts are joined, so Gradle loads one script, and each part may use what those before it define.
 */
export const INIT_SCRIPT: string = [
  request,
  coordinates,
  choose,
  code,
  taskKinds,
  repositories,
  publishTasks,
  noUploads,
  dynamicVersions,
  docs,
  tasks,
  plan,
  describe,
  main,
].join('\n');
