import type { Deployment } from '../../plan/types.js';
import { FileTransport } from '../../transport/file.js';
import { HttpTransport } from '../../transport/http/transport.js';
import type { Transport } from '../../transport/transport.js';
import { findLogin, httpCredentials, type UsualCredentials } from '../credentials.js';
import type { Connection, Services } from '../target.js';
import { MavenRepository, type RepositoryRules } from './maven-repository.js';

/** The transport for the scheme of the deployment's URL. */
export async function openTransport(
  deployment: Deployment,
  services: Services,
  usual: readonly UsualCredentials[] = [],
): Promise<Transport> {
  const { url, downloadUrl, place } = deployment.destination;
  if (url.startsWith('file:')) {
    const transport = new FileTransport(url, services.context);
    await transport.requireWritable(place);
    return transport;
  }
  const login = findLogin(deployment, usual, services);
  const credentials = login && httpCredentials(login, url, services);
  return new HttpTransport(services.http, { url, downloadUrl, policy: deployment.spec, credentials });
}

export async function connectRepository(
  deployment: Deployment,
  services: Services,
  options: RepositoryRules & { usualCredentials?: UsualCredentials[] },
): Promise<Connection> {
  return new MavenRepository(
    await openTransport(deployment, services, options.usualCredentials),
    deployment,
    services,
    options,
  );
}
