import type { SonatypeSpec } from '../../config/types.js';
import type { Target } from '../target.js';
import { locateSonatype } from './addresses.js';

export const sonatype: Target<SonatypeSpec> = {
  isRemote: true,
  undeclaredNames: [undefined, 'snapshot'],
  locate: locateSonatype,

  async checkOffline(deployment) {
    if (deployment.destination.wellKnown !== 'mavenCentral') return [];
    const [{ checkForCentral }, { checkBundleFiles }] = await Promise.all([
      import('../../checks/central.js'),
      import('./bundle-checks.js'),
    ]);
    return [...checkForCentral(deployment), ...checkBundleFiles(deployment)];
  },

  connect: async (deployment, services) => (await import('./connect.js')).connectSonatype(deployment, services),
};
