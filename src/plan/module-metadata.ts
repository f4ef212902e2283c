import type { EffectivePom } from '../config/types.js';
import type { Inspector } from '../content/inspector.js';
import { type ContentFile, mainOf } from '../content/types.js';
import { type Coordinates, fileName } from '../formats/coordinates.js';
import { type GradleModule, type ModuleFile, newModule } from '../formats/gradle-module.js';
import { canMirror, libraryVariants, platformVariants } from '../formats/gradle-module-variants.js';
import { type Description, isBom } from './describe.js';

const LIBRARY_PACKAGINGS = ['jar', 'bundle', 'aar'];

/** Whether module metadata is generated for declared content. */
export function getsModuleMetadata(description: Description, pom: EffectivePom): boolean {
  const hasVariants = isBom(description) || LIBRARY_PACKAGINGS.includes(pom.packaging ?? 'jar');
  return description.content.content.moduleMetadata !== false && hasVariants && canMirror(pom);
}

export interface Declared {
  coordinates: Coordinates;
  pom: EffectivePom;
  files: ContentFile[];
  jvmVersion?: number;
}

export async function generateModule(
  description: Description,
  declared: Declared,
  inspector: Inspector,
): Promise<GradleModule | undefined> {
  const { coordinates, pom, files, jvmVersion } = declared;
  const bringsItsOwn = files.some(({ classifier, extension }) => !classifier && extension === 'module');
  if (bringsItsOwn || !getsModuleMetadata(description, pom)) return undefined;
  if (isBom(description)) return newModule(coordinates, platformVariants(pom));
  const listed = async (file: ContentFile | undefined): Promise<ModuleFile | undefined> => {
    if (!file) return undefined;
    const name = fileName(coordinates, file);
    return { name, url: name, ...(await inspector.factsOf(file.source)) };
  };
  const [main, sources, javadoc] = await Promise.all([
    listed(mainOf(files)),
    ...['sources', 'javadoc'].map((kind) =>
      listed(files.find(({ classifier, extension }) => classifier === kind && extension === 'jar')),
    ),
  ]);
  return (
    main &&
    newModule(
      coordinates,
      libraryVariants(pom, { main, sources, javadoc, jvmVersion, isShaded: description.content.isShaded }),
    )
  );
}
