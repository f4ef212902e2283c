import { cached } from '../../core/collections.js';
import type { DeployerError } from '../../core/diagnostics.js';
import {
  type ClassFile,
  type ClassHeader,
  MalformedClass,
  type ModuleDescriptor,
} from '../../formats/class-file/class-file.js';
import { type KotlinMetadata, readKotlinMetadata } from '../../formats/class-file/kotlin-metadata.js';
import { readClassFile, readClassHeader } from '../../formats/class-file/reader.js';
import { Archive } from '../archive.js';

const DESCRIPTOR = /^(META-INF\/versions\/\d+\/)?module-info\.class$/;
const JARS_OF_AAR = /^(classes|libs\/[^/]+)\.jar$/;
const NATIVE_FILE = /\.(so|dll|dylib|jnilib)$/;
const NATIVE_LOADING = /loadLibrary|mapLibraryName|NativeLib|LibraryLoader|SoLoader|com\/sun\/jna\//;
const MANIFEST = 'META-INF/MANIFEST.MF';

const classOf = (entry: string): string => entry.slice(0, -'.class'.length);

/** The classes of one jar or aar. Of a multi-release jar, only those at the root count. */
export class Library {
  readonly #archives = new Map<string, Archive>();
  readonly #files = new Map<string, ClassFile>();
  readonly #headers = new Map<string, ClassHeader>();
  readonly #kotlin = new Map<string, KotlinMetadata | undefined>();
  #mayLoadNativeCode: boolean | undefined;
  readonly module: ModuleDescriptor | undefined;

  private constructor(private readonly jars: Archive[]) {
    for (const jar of jars.toReversed()) {
      for (const entry of jar.names) {
        if (entry.endsWith('.class') && !entry.startsWith('META-INF/') && !DESCRIPTOR.test(entry))
          this.#archives.set(classOf(entry), jar);
      }
    }
    const [main] = jars;
    const descriptor = main?.names.find((entry) => DESCRIPTOR.test(entry));
    this.module = main && descriptor ? parse(main, descriptor, readClassFile).module : undefined;
  }

  static async of(archive: Archive, extension: string): Promise<Library> {
    if (extension !== 'aar') return new Library([archive]);
    const { origin } = archive;
    const inner = archive.names.filter((name) => JARS_OF_AAR.test(name)).sort();
    const open = (name: string): Promise<Archive> =>
      Archive.open(archive.read(name), { ...origin, label: `${name} in ${origin.label}` });
    return new Library(await Promise.all(inner.map(open)));
  }

  get names(): string[] {
    return [...this.#archives.keys()];
  }

  /** Its name on the module path, unless only the name of its file gives one. */
  get moduleName(): string | undefined {
    const [main] = this.jars;
    const manifest = main?.has(MANIFEST)
      ? main
          .read(MANIFEST)
          .toString()
          .replace(/\r?\n /g, '')
      : '';
    return this.module?.name ?? /^Automatic-Module-Name: *(\S+)/m.exec(manifest)?.[1];
  }

  /** Whether it brings native code, or has a class that speaks of loading some. */
  get mayLoadNativeCode(): boolean {
    this.#mayLoadNativeCode ??= this.jars.some((jar) =>
      jar.names.some(
        (name) =>
          NATIVE_FILE.test(name) || (name.endsWith('.class') && NATIVE_LOADING.test(jar.read(name).toString('latin1'))),
      ),
    );
    return this.#mayLoadNativeCode;
  }

  has(name: string): boolean {
    return this.#archives.has(name);
  }

  hasSame(name: string, other: Library): boolean {
    const theirs = other.#archives.get(name);
    return theirs !== undefined && this.#archives.get(name)?.hasSame(`${name}.class`, theirs) === true;
  }

  /** Parses many classes at once, which is faster than one by one. */
  load(names: readonly string[]): void {
    this.#loadInto(this.#files, names, readClassFile);
  }

  loadHeaders(): void {
    this.#loadInto(this.#headers, this.names, readClassHeader);
  }

  header(name: string): ClassHeader {
    return (
      this.#files.get(name) ??
      cached(this.#headers, name, () => parse(this.#archiveOf(name), `${name}.class`, readClassHeader))
    );
  }

  get(name: string): ClassFile {
    return cached(this.#files, name, () => parse(this.#archiveOf(name), `${name}.class`, readClassFile));
  }

  kotlin(name: string): KotlinMetadata | undefined {
    return cached(this.#kotlin, name, () =>
      naming(this.#archiveOf(name), `${name}.class`, () => readKotlinMetadata(this.get(name))),
    );
  }

  /** Lets go of all that it can read again, so that memory does not grow with the number of modules. */
  release(): void {
    for (const cache of [this.#files, this.#headers, this.#kotlin]) cache.clear();
    for (const jar of this.jars) jar.release();
  }

  refusal(name: string, why: string): DeployerError {
    return this.#archiveOf(name).refusal(`${name}.class ${why}`);
  }

  #loadInto<T>(parsed: Map<string, T>, names: readonly string[], read: (bytes: Buffer) => T): void {
    const missing = names.filter((name) => !this.#files.has(name) && !parsed.has(name));
    for (const jar of this.jars) {
      const entries = missing.flatMap((name) => (this.#archives.get(name) === jar ? `${name}.class` : []));
      for (const [entry, bytes] of jar.readEach(entries))
        parsed.set(
          classOf(entry),
          naming(jar, entry, () => read(bytes)),
        );
    }
  }

  #archiveOf(name: string): Archive {
    const archive = this.#archives.get(name);
    if (!archive) throw new Error(`The library has no class ${name}`);
    return archive;
  }
}

function naming<T>(archive: Archive, entry: string, read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    throw thrown instanceof MalformedClass ? archive.refusal(`${entry} is damaged: ${thrown.message}`) : thrown;
  }
}

const parse = <T>(archive: Archive, entry: string, read: (bytes: Buffer) => T): T =>
  naming(archive, entry, () => read(archive.read(entry)));
