import type { IvySpec } from '../../config/types.js';

export interface IvyPatterns {
  artifact: string;
  /** The descriptor's. */
  ivy: string;
  /** The dots of the organisation become slashes. */
  m2compatible: boolean;
}

const GRADLE: IvyPatterns = {
  artifact: '[organisation]/[module]/[revision]/[artifact]-[revision](-[classifier])(.[ext])',
  ivy: '[organisation]/[module]/[revision]/ivy-[revision].xml',
  m2compatible: false,
};

const onePattern = (pattern: string): IvyPatterns => ({ artifact: pattern, ivy: pattern, m2compatible: false });

const LAYOUTS: Record<string, IvyPatterns> = {
  gradle: GRADLE,
  maven: { ...GRADLE, m2compatible: true },
  ivy: onePattern('[organisation]/[module]/[revision]/[type]s/[artifact](.[ext])'),
  sbt: onePattern(
    '[organisation]/[module]/(scala_[scalaVersion]/)(sbt_[sbtVersion]/)([branch]/)[revision]/[type]s/[artifact](-[classifier]).[ext]',
  ),
};

/** Without an address, a spec means the lookups in `~/.ivy2/local`. */
export const isIvyLocal = ({ repositoryUrl, snapshotUrl }: IvySpec): boolean => !repositoryUrl && !snapshotUrl;

/** A map without patterns changes the default layout. */
export function patternsOf(spec: IvySpec): IvyPatterns {
  const { layout = {} } = spec;
  const name = typeof layout === 'string' ? layout : undefined;
  const base = LAYOUTS[name ?? (isIvyLocal(spec) ? 'sbt' : 'gradle')] ?? GRADLE;
  if (typeof layout === 'string') return base;
  return {
    artifact: layout.artifact ?? base.artifact,
    ivy: layout.ivy ?? layout.artifact ?? base.ivy,
    m2compatible: layout.m2compatible ?? false,
  };
}
