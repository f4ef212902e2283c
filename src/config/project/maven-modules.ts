import { dirname, join, resolve } from 'node:path';
import { isFile } from '../../core/paths.js';
import { child, children, childText, type XmlElement } from '../../formats/xml-reader.js';
import { readXmlFile } from '../xml-file.js';

/** A reference from one POM to another names the file or its folder. */
function pomAt(from: string, reference: string): string {
  const path = resolve(dirname(from), reference.replaceAll('\\', '/'));
  return isFile(path) ? path : join(path, 'pom.xml');
}

/** The POM and its parents in this checkout, nearest first. */
function lineage(file: string, seen: string[] = []): XmlElement[] {
  if (seen.includes(file) || !isFile(file)) return [];
  const project = readXmlFile(file);
  const parent = child(project, 'parent');
  const parents = parent ? lineage(pomAt(file, childText(parent, 'relativePath') ?? '..'), [...seen, file]) : [];
  return [project, ...(childText(parents[0], 'artifactId') === childText(parent, 'artifactId') ? parents : [])];
}

function skipsDeploy(file: string): boolean {
  const poms = lineage(file);
  const nearest = (read: (pom: XmlElement) => string | undefined): string | undefined => poms.map(read).find(Boolean);
  const configured = nearest((pom) => {
    const plugins = [child(pom, 'build', 'plugins'), child(pom, 'build', 'pluginManagement', 'plugins')];
    const deploy = plugins
      .flatMap((list) => children(list))
      .filter((plugin) => childText(plugin, 'artifactId') === 'maven-deploy-plugin');
    return deploy.map((plugin) => childText(plugin, 'configuration', 'skip')).find(Boolean);
  });
  const property = /^\$\{(.+)\}$/.exec(configured ?? '${maven.deploy.skip}')?.[1];
  return (property ? nearest((pom) => childText(pom, 'properties', property)) : configured) === 'true';
}

export function mavenModules(file: string): { folder: string; isPublished(): boolean }[] {
  return children(child(readXmlFile(file), 'modules'), 'module').map((module) => {
    const pom = pomAt(file, module.text.trim());
    return { folder: dirname(pom), isPublished: () => isFile(pom) && !skipsDeploy(pom) };
  });
}
