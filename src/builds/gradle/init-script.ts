import choose from './init/choose.gradle' with { type: 'text' };
import coordinates from './init/coordinates.gradle' with { type: 'text' };
import describe from './init/describe.gradle' with { type: 'text' };
import dynamicVersions from './init/dynamic-versions.gradle' with { type: 'text' };
import heldBack from './init/held-back.gradle' with { type: 'text' };
import main from './init/main.gradle' with { type: 'text' };
import noUploads from './init/no-uploads.gradle' with { type: 'text' };
import repositories from './init/repositories.gradle' with { type: 'text' };
import request from './init/request.gradle' with { type: 'text' };
import tasks from './init/tasks.gradle' with { type: 'text' };

/**
 * Builds the Maven publications of every project and describes them, in Gradle 4.4 and later. The parts are joined, so
 * Gradle loads one script, and each part may use what those before it define.
 */
export const INIT_SCRIPT: string = [
  noUploads,
  request,
  coordinates,
  choose,
  repositories,
  heldBack,
  dynamicVersions,
  tasks,
  describe,
  main,
].join('\n');
