const PRERELEASE =
  /^\d+(\.\d+)*(?!\.?\d)[.-]?(alpha|beta|milestone|rc|cr|pre|preview|dev|ea|[abm](?=[.-]?\d))(?![a-z])/i;

/** Whether a version comes before the one that its numbers name: `1.0-rc1`, `2.0.0-M3`, and a branch's preview. */
export const isPrerelease = (version: string): boolean => PRERELEASE.test(version) || isPreview(version);

/** Whether this is a branch's preview, as `release` makes it: `1.0.7-PREVIEW.feature1.2024-01-04T1230.42ed11d4`. */
export const isPreview = (version: string): boolean => /-PREVIEW\..*\.\d{4}-\d\d-\d\dT\d{4}\./.test(version);
