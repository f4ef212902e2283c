import type { SonatypeSpec } from '../../config/types.js';
import { refusal } from '../../core/diagnostics.js';
import type { Destination } from '../../model/plan.js';
import type { Locating } from '../../project/repository-type.js';
import { parseAddress } from '../../transport/address.js';

const PORTAL = 'https://central.sonatype.com';
/** Imitates Nexus 2 in front of the Portal. */
const STAGING_BRIDGE = 'https://ossrh-staging-api.central.sonatype.com';
const RETIRED_HOSTS = /^(s01\.)?oss\.sonatype\.org$/;
const NEXUS_API = '/service/local';

export const isNexus = (url: string): boolean => url.includes(NEXUS_API);

/** Whether Sonatype runs it, so that the usual credentials may go there. */
export const isCentral = (url: string): boolean => [PORTAL, STAGING_BRIDGE].includes(new URL(url).origin);

/** Whether Central's rules hold: another Nexus has its own. */
const leadsToCentral = (url: string): boolean => !isNexus(url) || isCentral(url);

export const isOtherNexus = ({ repositoryUrl = PORTAL }: SonatypeSpec): boolean =>
  URL.canParse(repositoryUrl) && !leadsToCentral(repositoryUrl);

const nexusServer = (url: string): string => url.slice(0, url.indexOf(NEXUS_API));

export function locateSonatype({ spec, origins, isSnapshot }: Locating<SonatypeSpec>): Destination {
  const address = (key: 'repositoryUrl' | 'snapshotUrl' | 'downloadUrl'): string | undefined => {
    const url = spec[key] && parseAddress(spec[key], origins[key], spec.allowInsecureProtocol);
    if (url?.startsWith('file:') && key !== 'downloadUrl') {
      throw refusal({
        code: 'url-invalid',
        message: 'A sonatype spec cannot publish to a folder.',
        place: origins[key],
        fix: 'Use a "local" spec.',
      });
    }
    if (!url || !RETIRED_HOSTS.test(new URL(url).hostname)) return url;
    throw refusal({
      code: 'url-retired',
      message: `${new URL(url).hostname} (OSSRH) closed on 2025-06-30; Maven Central now takes releases through the Central Portal.`,
      place: origins[key],
      fix: `Take "${key}" out, and use a user token from ${PORTAL}: OSSRH's tokens no longer work.`,
    });
  };
  const given = address('repositoryUrl') ?? PORTAL;
  const server = isNexus(given) ? nexusServer(given) : given.replace(/\/api\/v1\/publisher.*/, '');
  if (isSnapshot) {
    const usual = leadsToCentral(given)
      ? `${isCentral(given) ? PORTAL : server}/repository/maven-snapshots`
      : `${server}/content/repositories/snapshots`;
    return { url: address('snapshotUrl') ?? usual, place: origins.snapshotUrl ?? origins.repositoryUrl };
  }
  return {
    url: isNexus(given) ? server + NEXUS_API : server,
    downloadUrl: address('downloadUrl'),
    wellKnown: leadsToCentral(given) ? 'mavenCentral' : undefined,
    place: origins.repositoryUrl,
  };
}
