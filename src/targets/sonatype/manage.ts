import type { SonatypeSpec } from '../../config/types.js';
import type { Deployment } from '../../model/plan.js';
import type { Services } from '../target.js';
import { isNexus } from './addresses.js';
import { openNexus, openPortal } from './connect.js';
import { ruleFailures } from './nexus-transfer.js';
import { NexusTransitions } from './nexus-transitions.js';
import { showWarnings } from './portal-api.js';

/** A Portal deployment or a staging repository. */
export interface RemoteDeployment {
  id: string;
  name: string;
  /** The server's own word. */
  state: string;
  /** Why it was rejected: by module or rule. */
  errors?: Record<string, string[]>;
}

/** What `deployer deployments` can do, the same for both kinds of server. */
export interface DeploymentManager {
  list(): Promise<RemoteDeployment[]>;
  status(id: string): Promise<RemoteDeployment | undefined>;
  publish(deployment: RemoteDeployment): Promise<void>;
  drop(deployment: RemoteDeployment): Promise<void>;
  states: Record<'publishable' | 'droppable' | 'public', readonly string[]>;
}

const LISTED_PAGES = 4;

function portalManager(deployment: Deployment<SonatypeSpec>, services: Services): DeploymentManager {
  const api = openPortal(deployment, services);
  return {
    states: { publishable: ['VALIDATED'], droppable: ['VALIDATED', 'FAILED'], public: ['PUBLISHING', 'PUBLISHED'] },
    list: async () => (await api.list(LISTED_PAGES)).map(({ id, name, state }) => ({ id, name, state })),
    async status(id) {
      const found = await api.status(id);
      if (found) showWarnings(found, services.context);
      return (
        found && {
          id,
          name: found.name,
          state: found.state,
          errors: found.state === 'FAILED' ? found.errors : undefined,
        }
      );
    },
    publish: ({ id }) => api.publish(id),
    drop: ({ id }) => api.drop(id),
  };
}

function nexusManager(deployment: Deployment<SonatypeSpec>, services: Services): DeploymentManager {
  const api = openNexus(deployment, services);
  const transitions = new NexusTransitions(api, deployment.spec, services.context);
  const run = (transition: 'promote' | 'drop') => async (repository: RemoteDeployment) => {
    const failures = await transitions.run(transition, repository);
    if (failures.length > 0) throw ruleFailures(repository.id, failures);
  };
  return {
    states: { publishable: ['closed'], droppable: ['open', 'closed'], public: ['released'] },
    list: async () => (await api.list()).map(({ id, name, state }) => ({ id, name, state })),
    async status(id) {
      const found = await api.repository(id);
      if (!found) return undefined;
      const errors: Record<string, string[]> = {};
      for (const { rule = 'common', message } of (await api.activities(id)).at(-1)?.failures ?? [])
        errors[rule] = [...(errors[rule] ?? []), message];
      const state = found.isTransitioning ? `${found.state}, transitioning` : found.state;
      return { id, name: found.name, state, errors: Object.keys(errors).length > 0 ? errors : undefined };
    },
    publish: run('promote'),
    drop: run('drop'),
  };
}

export const openManager = (deployment: Deployment<SonatypeSpec>, services: Services): DeploymentManager =>
  (isNexus(deployment.destination.url) ? nexusManager : portalManager)(deployment, services);
