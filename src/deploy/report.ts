import type { Diagnostic } from '../core/diagnostics.js';
import type { Coordinates } from '../formats/coordinates.js';
import type { Deployment } from '../plan/types.js';
import type { PreparedPublication, Transfer } from '../targets/target.js';

export interface FileReport {
  /** In the repository. */
  path: string;
  size: number;
  /** `planned` in a dry run stands for `uploaded`. */
  status: 'uploaded' | 'present' | 'planned';
}

export interface PublicationReport extends Coordinates {
  /** The module's folder, relative to the root. */
  module: string;
  variant?: string;
  packaging: string;
  /** Later releases may add values. */
  status: 'published' | 'unchanged' | 'planned';
  /** The fingerprint of the key. */
  signedBy?: string;
  files: FileReport[];
}

export interface DeploymentReport {
  task: string;
  type: string;
  url: string;
  /** Where consumers read, if that differs. */
  downloadUrl?: string;
  /** Set for a repository that build tools know by name. */
  wellKnown?: 'mavenLocal' | 'mavenCentral';
  publications: PublicationReport[];
}

export interface DeployResult {
  dryRun: boolean;
  deployments: DeploymentReport[];
  diagnostics: Diagnostic[];
}

function reportPublication(publication: PreparedPublication, transfer: Transfer, dryRun: boolean): PublicationReport {
  const { module, variant, coordinates, pom, signer } = publication;
  const writes = transfer.filesOf(publication);
  const changed = dryRun ? 'planned' : 'published';
  const written = dryRun ? 'planned' : 'uploaded';
  return {
    module,
    variant,
    ...coordinates,
    packaging: pom.packaging ?? 'jar',
    status: writes.some(({ isNeeded }) => isNeeded) ? changed : 'unchanged',
    signedBy: signer?.key.fingerprint,
    files: writes.map(({ path, payload, isNeeded }) => ({
      path,
      size: payload.size,
      status: isNeeded ? written : 'present',
    })),
  };
}

export function reportDeployment(
  deployment: Deployment,
  publications: PreparedPublication[],
  transfer: Transfer,
  dryRun: boolean,
): DeploymentReport {
  const { url, downloadUrl, wellKnown } = deployment.destination;
  return {
    task: deployment.task,
    type: deployment.spec.type,
    url,
    downloadUrl,
    wellKnown,
    publications: publications.map((publication) => reportPublication(publication, transfer, dryRun)),
  };
}
