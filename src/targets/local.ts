import { pathToFileURL } from 'node:url';
import type { LocalSpec } from '../config/types.js';
import type { Target } from './target.js';

export const local: Target<LocalSpec> = {
  isRemote: false,
  undeclaredNames: [undefined],

  async locate({ spec, origins, rootFolder }, context) {
    const { localRepository } = await import('../config/maven-settings.js');
    const mavenFolder = localRepository(rootFolder, context);
    const folder = spec.directory ?? mavenFolder;
    return {
      url: pathToFileURL(folder).href,
      wellKnown: folder === mavenFolder ? 'mavenLocal' : undefined,
      place: origins.directory,
    };
  },

  async connect(deployment, services) {
    const { connectRepository } = await import('./repository/connect.js');
    const isMavenLocal = deployment.destination.wellKnown === 'mavenLocal';
    return connectRepository(deployment, services, { mayReplace: true, isMavenLocal });
  },
};
