import type { BuildRepository } from '../model/route.js';

const CENTRAL_ADDRESS =
  /^https?:\/\/([\w-]+\.)*(oss\.sonatype\.org|central\.sonatype\.(com|org)|maven\.org|maven\.apache\.org)(:\d+)?(\/|$)/i;

/** Whether an address that a build publishes to leads to Maven Central or to its snapshots. */
export const isCentralAddress = (url: string): boolean => CENTRAL_ADDRESS.test(url);

/** Takes the login out of an address. */
export function splitLogin(url: string): Pick<BuildRepository, 'url' | 'login'> {
  const [, scheme, user, secret, rest] = /^(https?:\/\/)([^/:@]*):([^/]*)@(.*)$/.exec(url) ?? [];
  return secret === undefined ? { url } : { url: `${scheme}${rest}`, login: { user, secret } };
}
