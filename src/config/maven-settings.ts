import { join } from 'node:path';
import type { Context } from '../core/context.js';
import { isFile, resolvePath } from '../core/paths.js';
import { readTextFile } from '../core/read-file.js';
import { childText, type XmlElement } from '../formats/xml-reader.js';
import { readXmlFile } from './xml-file.js';

/** The user's settings.xml, then the installation's, which it is laid over. */
function settingsFiles({ home, env }: Context): XmlElement[] {
  const installation = env.MAVEN_HOME ?? env.M2_HOME;
  const files = [
    join(home, '.m2', 'settings.xml'),
    ...(installation ? [join(installation, 'conf', 'settings.xml')] : []),
  ];
  return files.filter(isFile).map(readXmlFile);
}

/** Maven leaves a reference that it does not know as text. */
function interpolate(text: string, { env, home }: Context): string {
  return text.replace(/\$\{(?:env\.([^}]+)|user\.home)\}/g, (reference, variable: string | undefined) =>
    variable === undefined ? home : (env[variable] ?? reference),
  );
}

/** Where `mvn install` would write for this project. */
export function localRepository(rootFolder: string, context: Context): string {
  const mavenConfig = join(rootFolder, '.mvn', 'maven.config');
  const options = [
    context.env.MAVEN_ARGS,
    isFile(mavenConfig) ? readTextFile(mavenConfig) : '',
    context.env.MAVEN_OPTS,
  ];
  const property = /-Dmaven\.repo\.local=(?:"([^"]+)"|(\S+))/.exec(options.join('\n'));
  const configured =
    property?.[1] ??
    property?.[2] ??
    settingsFiles(context)
      .map((root) => childText(root, 'localRepository'))
      .find(Boolean);
  return resolvePath(interpolate(configured ?? '~/.m2/repository', context), rootFolder, context.home);
}
