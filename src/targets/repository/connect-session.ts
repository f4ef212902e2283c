import { placeOf } from '../../config/tree.js';
import type { MavenSpec } from '../../config/types.js';
import { refusal } from '../../core/diagnostics.js';
import type { Deployment } from '../../model/plan.js';
import { userOf } from '../../transport/address.js';
import type { FtpLogin } from '../../transport/ftp.js';
import { secretOf } from '../../transport/http/login.js';
import type { Protocol } from '../../transport/session/session.js';
import { SessionTransport } from '../../transport/session/transport.js';
import type { Transport } from '../../transport/transport.js';
import { findLogin, statedAuth, type UsualCredentials } from '../credentials.js';
import type { Services } from '../target.js';

/** None for an anonymous login. */
async function findFtpLogin(
  deployment: Deployment,
  usual: readonly UsualCredentials[],
  services: Services,
): Promise<FtpLogin | undefined> {
  const { destination, origins, spec } = deployment;
  const [auth, urlUser] = [statedAuth(deployment), userOf(destination.url)];
  const lacksUser =
    (auth?.password ?? auth?.command) !== undefined && auth?.user === undefined && urlUser !== undefined;
  const completed = lacksUser
    ? ({ ...deployment, spec: { ...spec, auth: { ...auth, user: urlUser } } } as Deployment)
    : deployment;
  const login = findLogin(completed, usual, services);
  if (!login && (auth || urlUser === undefined)) return undefined;
  const password = login && (await secretOf(login));
  if (login?.user !== undefined && password !== undefined && !/\p{Cc}/u.test(login.user + password))
    return { user: login.user, password, source: login.source, place: login.place };
  throw refusal({
    code: 'auth-invalid',
    message: 'FTP needs a user and a password, each on one line.',
    place: placeOf(origins, 'auth') ?? destination.place,
    fix: 'Give "auth" a "user" and a "password".',
  });
}

async function protocolOf(
  deployment: Deployment,
  services: Services,
  usual: readonly UsualCredentials[],
): Promise<Protocol> {
  const { destination, origins, spec } = deployment;
  const url = new URL(destination.url);
  if (url.protocol.startsWith('ftp')) {
    const { ftpProtocol } = await import('../../transport/ftp.js');
    return ftpProtocol(url, await findFtpLogin(deployment, usual, services), spec, services.secrets, services.context);
  }
  const { findSshLogin } = await import('../ssh-login.js');
  const { sshProtocol } = await import('../../transport/ssh/connect.js');
  const { knownHosts, hostKey } = spec as MavenSpec;
  const trust = { knownHosts, hostKey, place: origins.hostKey ?? destination.place };
  return sshProtocol(url, findSshLogin(deployment, usual, services), trust, spec, services.context);
}

/** For `sftp`, `scp`, `ftp` and `ftps`. It connects on first use, and stays connected until the run ends. */
export async function openSessionTransport(
  deployment: Deployment,
  services: Services,
  usual: readonly UsualCredentials[],
): Promise<Transport> {
  const protocol = await protocolOf(deployment, services, usual);
  const transport = new SessionTransport(deployment.destination.url, protocol, deployment.spec, services.context);
  services.atEnd(() => transport.close());
  return transport;
}
