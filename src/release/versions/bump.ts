import { checkShape } from '../../checks/coordinates.js';
import { type Place, refusal, refuseIfAny } from '../../core/diagnostics.js';
import { isPrerelease } from '../../formats/maven/version-kinds.js';

// These functions work on Maven's versions, which need not be semantic: `1`, `1.0`, `1.2.3.Final`, `1.0.0beta1`.

export type Bump = 'major' | 'minor' | 'bugfix' | 'nano' | 'next' | 'nextStable';

const POSITIONS = { major: 0, minor: 1, bugfix: 2, nano: 3 };

export function splitVersion(version: string): { numbers: string; qualifier: string } {
  const numbers = /^\d+(\.\d+)*/.exec(version)?.[0] ?? '';
  return { numbers, qualifier: version.slice(numbers.length) };
}

/** Keeps leading zeros, as in `2024.01`. */
const increment = (digits: string): string => String(BigInt(digits) + 1n).padStart(digits.length, '0');

const withoutSnapshot = (version: string): string => version.replace(/[.-]?SNAPSHOT$/, '');

export const isDevelopment = (version: string): boolean => version !== withoutSnapshot(version);

/** The release that a version in development leads to. */
export function releaseVersionOf(current: string, bump: Bump): string {
  const version = withoutSnapshot(current);
  return bump === 'nextStable' && isPrerelease(version) ? splitVersion(version).numbers : version;
}

/**
 * The version after this one, or undefined if it starts with no number. A qualifier such as `.Final` or `-jre` stays.
 */
export function bumpVersion(version: string, bump: Bump): string | undefined {
  const { numbers, qualifier } = splitVersion(version);
  if (numbers === '') return undefined;
  const isLast = bump === 'next' || bump === 'nextStable';
  if (isLast && isPrerelease(version)) {
    const counted = qualifier.replace(/\d+(?=\D*$)/, increment);
    return bump === 'next' && counted !== qualifier ? numbers + counted : numbers;
  }
  const parts = numbers.split('.');
  const position = isLast ? parts.length - 1 : POSITIONS[bump];
  const bumped = Array.from({ length: Math.max(parts.length, position + 1) }, (_, index) => {
    const part = parts[index] ?? '0';
    if (index === position) return increment(part);
    return index < position ? part : '0';
  });
  return bumped.join('.') + (isPrerelease(version) ? '' : qualifier);
}

export function requireVersion(version: string, place: Place | undefined): void {
  refuseIfAny(checkShape('version', version, place));
}

export function requireReleaseVersion(version: string, place: Place | undefined): void {
  if (/^v\d/i.test(version)) {
    const message = `${version} is the name of a tag, and not a version.`;
    const fix = `Write ${version.slice(1)}. The tag gets its "v" from "release.tag".`;
    throw refusal({ code: 'version-invalid', message, place, fix });
  }
  requireVersion(version, place);
  if (!isDevelopment(version)) return;
  const fix = `Release ${withoutSnapshot(version)}. A snapshot is published by a deploy task, such as deployAll.`;
  throw refusal({ code: 'version-invalid', message: `${version} is a snapshot, not a release.`, place, fix });
}
