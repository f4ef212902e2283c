import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { isListedAsNotSecret } from '../content/not-secret.js';
import { SecretSearch } from '../content/secret-search.js';
import { flattenValues } from '../core/collections.js';
import type { Context } from '../core/context.js';
import type { Place } from '../core/diagnostics.js';
import { writeModule } from '../formats/gradle-module/module.js';
import { formatCoordinates } from '../formats/maven/coordinates.js';
import type { Plan, PlannedFile, Publication } from '../model/plan.js';

/** A file that the build made is read only if it is small, like an SBOM, and not packed. */
const MAX_BUILT_FILE_BYTES = 4 * 1024 * 1024;
const PACKED = /(^|\.)(jar|aar|war|ear|klib|zip|gz|tgz|bz2|xz|zst|hpi|nbm|apk)$/;

/** A published file, or one entry of a jar that deployer zips. */
interface Part {
  /** Its name in `content.notSecret`. */
  name: string;
  /** Its name in messages. */
  label: string;
  /** The file on the disk, unless the part is generated. */
  path?: string;
  read(): Buffer;
}

function partsOf({ source, path: published, extension }: PlannedFile): Part[] {
  const name = basename(published);
  const ofFile = (path: string): Pick<Part, 'path' | 'read'> => ({ path, read: () => readFileSync(path) });
  if (source.kind === 'jar')
    return source.entries.map((entry) => ({
      name: entry.name,
      label: `${entry.name} in ${name}`,
      ...ofFile(entry.path),
    }));
  if (source.kind === 'file') {
    const isRead = !PACKED.test(extension) && statSync(source.path).size <= MAX_BUILT_FILE_BYTES;
    return isRead ? [{ name, label: name, ...ofFile(source.path) }] : [];
  }
  const text = source.kind === 'text' ? source.text : writeModule(source.module);
  return [{ name, label: name, read: () => Buffer.from(text) }];
}

/** Finds where a secret in a generated file was written. The place has no source line, since that holds the secret. */
function placeOfSecret({ pom, origins, place }: Publication, search: SecretSearch): Place {
  const hasSecret = (value: unknown): boolean => search.findIn(Buffer.from(String(value)), true).length > 0;
  const [key = ''] = flattenValues(pom).find(([, value]) => hasSecret(value)) ?? [];
  const { file, line } = origins[key] ?? place;
  return { file, line };
}

/** Reports each secret in what would be published. It looks for those that the run has read so far. */
export function scanForSecrets({ deployments }: Plan, { masker, diagnostics }: Context): void {
  const publications = deployments.flatMap((deployment) => deployment.publications);
  // A password that is also the project's name is public in any case.
  const names = publications.map(({ coordinates }) => formatCoordinates(coordinates)).join(' ');
  const search = new SecretSearch(
    masker.secrets.filter(({ value, isInterpolated }) => isInterpolated || !names.includes(value)),
  );
  const seen = new Set<string>();
  for (const publication of publications) {
    const { files, notSecret = [] } = publication;
    for (const file of files) {
      const isDescriptor = file.source.kind !== 'jar' && /^(pom|module|xml)$/.test(file.extension);
      for (const { name, label, path, read } of partsOf(file)) {
        if (isListedAsNotSecret(name, notSecret) || (path !== undefined && seen.has(path))) continue;
        if (path !== undefined) seen.add(path);
        for (const find of search.findIn(read(), isDescriptor)) {
          if (find.name !== undefined && notSecret.includes(find.name)) continue;
          diagnostics.error({
            code: 'secret-in-content',
            message: `${label} would publish ${find.what}.`,
            place: path === undefined ? placeOfSecret(publication, search) : { file: path, line: find.line },
            fix: `Take it out. If it is meant to be public, add "${find.name ?? name}" to "content.notSecret".`,
          });
        }
      }
    }
  }
}
