import { cached } from '../../core/collections.js';
import { ACCESS, type ClassFile, isMethod, type Member, OBJECT } from '../../formats/class-file/class-file.js';

/** Every Kotlin collection implements one of these, which have no members. */
const KOTLIN_MARKERS = 'kotlin/jvm/internal/markers/';

function readMember(text: string): Member {
  const [flags = '', name = '', descriptor = '', ...exceptions] = text.split(',');
  return { access: Number.parseInt(flags, 16), name, descriptor, exceptions, annotations: [] };
}

function readType(line: string): ClassFile {
  const [name = '', flags = '', supertypes = '', ...rest] = line.split(' ');
  const [superclass, ...interfaces] = supertypes.split(',').filter(Boolean);
  const [access, members] = [Number.parseInt(flags, 16), rest.map(readMember)];
  const [methods, fields] = [members.filter(isMethod), members.filter((member) => !isMethod(member))];
  return {
    majorVersion: 0,
    name,
    access,
    linkAccess: access,
    superclass,
    interfaces,
    annotations: [],
    methods,
    fields,
  };
}

/** The JDK's public types, without their generics. scripts/JdkTypes.java writes the list and describes its form. */
export class Jdk {
  readonly #types = new Map<string, ClassFile | undefined>();

  private constructor(private readonly lines: ReadonlyMap<string, string>) {}

  static async load(): Promise<Jdk> {
    const { default: list } = await import('./jdk-types.txt');
    return new Jdk(new Map(list.split('\n').map((line) => [line.slice(0, line.indexOf(' ')), line])));
  }

  find(name: string): ClassFile | undefined {
    return cached(this.#types, name, () => {
      const flags = (ACCESS.public | ACCESS.interface).toString(16);
      const line = name.startsWith(KOTLIN_MARKERS) ? `${name} ${flags} ${OBJECT}` : this.lines.get(name);
      return line ? readType(line) : undefined;
    });
  }
}
