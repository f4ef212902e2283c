import type { AnyAuthMethod, ServerHostKeyAlgorithm, SFTPWrapper } from 'ssh2';
import ssh2 from 'ssh2';
import type { Context } from '../../core/context.js';
import { type DeployerError, errorCode, errorMessage, failure, type Place, refusal } from '../../core/diagnostics.js';
import { formatDuration, parseDuration } from '../../core/units.js';
import { unbracket } from '../http/proxy.js';
import type { HttpPolicy } from '../http/types.js';
import { NETWORK_DEFAULTS } from '../retry.js';
import { Interrupted, type Protocol, type Session } from '../session/session.js';
import { HostKeys, type HostTrust } from './host-keys.js';
import { BatchingSocket, Link } from './link.js';
import { ScpSession } from './scp.js';
import { SftpSession } from './sftp.js';

const TRANSFERS_AT_ONCE = 32;

export interface SshLogin {
  /** The login methods, in the order in which they are tried. */
  methods: AnyAuthMethod[];
  /** Names the user and the methods, for the error when the server refuses them all. */
  description: string;
  place?: Place;
}

/** The host key algorithms, best first, each with the type of key that it uses. */
const HOST_KEY_ALGORITHMS: [ServerHostKeyAlgorithm, string][] = [
  ['ssh-ed25519', 'ssh-ed25519'],
  ['ecdsa-sha2-nistp256', 'ecdsa-sha2-nistp256'],
  ['ecdsa-sha2-nistp384', 'ecdsa-sha2-nistp384'],
  ['ecdsa-sha2-nistp521', 'ecdsa-sha2-nistp521'],
  ['rsa-sha2-512', 'ssh-rsa'],
  ['rsa-sha2-256', 'ssh-rsa'],
  ['ssh-rsa', 'ssh-rsa'],
];

function hostKeyAlgorithms({ knownTypes }: HostKeys): ServerHostKeyAlgorithm[] {
  const rank = ([, type]: [string, string]): number => (knownTypes.includes(type) ? 0 : 1);
  return HOST_KEY_ALGORITHMS.toSorted((a, b) => rank(a) - rank(b)).map(([algorithm]) => algorithm);
}

type SshError = Error & { level?: string };

interface Server {
  host: string;
  port: number;
  hostKeys: HostKeys;
  login: SshLogin;
  timeoutMs: number;
}

function loginFailure(thrown: SshError, host: string, login: SshLogin): Error {
  const message = errorMessage(thrown) || String(errorCode(thrown));
  if (thrown.level === 'handshake') {
    const fix = "Have the server's owner turn on current SSH algorithms.";
    return failure({
      code: 'network-error',
      message: `No SSH connection to ${host} could be agreed on: ${message}`,
      fix,
    });
  }
  if (thrown.level !== 'client-authentication') return new Interrupted(message);
  return refusal({
    code: 'access-denied',
    message: `${host} refused the login of ${login.description}.`,
    place: login.place,
    fix: 'Check the user, and give "auth" a "key", "keyFile" or "password" that the server accepts; or load the key into ssh-agent.',
  });
}

function logIn({ host, port, hostKeys, login, timeoutMs }: Server, signal: AbortSignal): Promise<Link> {
  const socket = new BatchingSocket().setNoDelay().connect({ host, port });
  const client = new ssh2.Client();
  const stalled = `no progress for ${formatDuration(timeoutMs)} (timed out)`;
  let hostKeyError: DeployerError | undefined;
  return new Promise((resolve, reject) => {
    const fail = (reason: Error): void => {
      reject(hostKeyError ?? reason);
      socket.destroy();
    };
    const onError = (thrown: SshError): void => {
      // An agent that cannot be reached, or a key that cannot sign, leaves the other ways to try.
      if (thrown.level === 'agent' || /signing data/.test(thrown.message)) return;
      fail(loginFailure(thrown, host, login));
    };
    let link: Link | undefined;
    const stop = (why: string): void => void (link ? link.drop(why) : fail(new Interrupted(why)));
    signal.addEventListener('abort', () => stop('the run was stopped'));
    socket.setTimeout(timeoutMs, () => stop(stalled));
    client.on('error', onError).on('close', () => stop('the connection was closed'));
    client.on('ready', () => {
      link = new Link(client.off('error', onError), socket);
      resolve(link);
    });
    client.connect({
      sock: socket,
      username: login.methods[0]?.username,
      authHandler: [...login.methods],
      readyTimeout: 0,
      algorithms: { serverHostKey: hostKeyAlgorithms(hostKeys) },
      hostVerifier: (key: Buffer): boolean => {
        hostKeyError = hostKeys.check(key);
        return hostKeyError === undefined;
      },
    });
  });
}

/** Like OpenSSH's own `scp`, this uses the faster SFTP for `scp` URLs too if the server has it. */
async function startSession(link: Link, url: URL): Promise<Session> {
  const sftp = await link.wait<SFTPWrapper | undefined>((resolve) =>
    link.client.sftp((thrown, channel) => resolve(thrown ? undefined : channel)),
  );
  if (sftp) return new SftpSession(link, sftp);
  if (!link.isOpen) throw new Interrupted('the connection was closed');
  if (url.protocol === 'scp:') return new ScpSession(link);
  link.close();
  throw refusal({
    code: 'server-error',
    message: `${url.host} does not offer SFTP.`,
    fix: 'Use scp:// in the URL, or have the subsystem "sftp" turned on.',
  });
}

/** One connection carries all transfers. */
export function sshProtocol(
  url: URL,
  login: SshLogin,
  trust: HostTrust,
  policy: HttpPolicy,
  context: Context,
): Protocol {
  const [host, port] = [unbracket(url.hostname), Number(url.port || 22)];
  const timeoutMs = parseDuration(policy.timeout ?? NETWORK_DEFAULTS.timeout);
  const server = { host, port, login, timeoutMs, hostKeys: new HostKeys(host, port, trust, context) };
  return {
    maxSessions: 1,
    concurrency: policy.concurrency ?? TRANSFERS_AT_ONCE,
    open: async (signal) => startSession(await logIn(server, signal), url),
  };
}
