import { fileURLToPath } from 'node:url';
import type { DeploymentReport } from '../index.js';

const kotlinText = (text: string): string => `"${text.replace(/[\\"$]/g, '\\$&')}"`;

/** Gradle knows Cloud Storage only as `gcs`. */
export const gradleUri = (url: string): string => `uri(${kotlinText(url.replace(/^gs:/, 'gcs:'))})`;

/** How a Gradle build declares an Ivy or flat repository. Undefined for one in Maven's layout. */
export function gradleLayoutRepository({ url, downloadUrl = url, layout }: DeploymentReport): string | undefined {
  if (layout === undefined) return undefined;
  if (layout === 'flat') return `repositories { flatDir { dirs(${kotlinText(fileURLToPath(url))}) } }`;
  const patterns = [
    `artifact(${kotlinText(layout.artifact)})`,
    `ivy(${kotlinText(layout.ivy)})`,
    ...(layout.m2compatible ? ['setM2compatible(true)'] : []),
  ];
  return `repositories { ivy { url = ${gradleUri(downloadUrl)}; patternLayout { ${patterns.join('; ')} } } }`;
}
