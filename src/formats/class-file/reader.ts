import {
  type Annotation,
  type ClassFile,
  type ClassHeader,
  type Declaration,
  MalformedClass,
  type Member,
  type ModuleDescriptor,
} from './class-file.js';
import { Cursor } from './cursor.js';

const MAGIC = 0xcafebabe;
const REQUIRES_TRANSITIVE = 0x20;
const MAX_ANNOTATION_DEPTH = 64;
const DESCRIPTOR = /^(\((\[*([BCDFIJSZ]|L[^;]+;))*\))?(\[*([BCDFIJSZ]|L[^;]+;)|V)$/;
const NONE: readonly never[] = [];

function readElementValue(cursor: Cursor, depth: number): string[] {
  if (depth > MAX_ANNOTATION_DEPTH) throw new MalformedClass('its annotations are nested too deeply');
  const tag = String.fromCharCode(cursor.u1());
  if (tag === '[') return cursor.list(() => readElementValue(cursor, depth + 1)).flat();
  if (tag === '@') {
    readAnnotation(cursor, depth + 1);
    return [];
  }
  // An enum constant has its type before its name.
  if (tag === 'e') cursor.skip(2);
  return [cursor.constant()];
}

function readAnnotation(cursor: Cursor, depth: number): Annotation {
  const type = cursor.text().slice(1, -1);
  return { type, values: new Map(cursor.list(() => [cursor.text(), readElementValue(cursor, depth)] as const)) };
}

/** Reads the attributes that every declaration can have, and offers the others to `readOther`. Unknown ones are skipped. */
function readAttributes(cursor: Cursor, declaration: Declaration, readOther?: (name: string) => void): void {
  for (let left = cursor.u2(); left > 0; left--) {
    const name = cursor.text();
    const start = cursor.skip(cursor.u4());
    const end = cursor.position;
    cursor.position = start;
    if (name === 'Signature') declaration.signature = cursor.text();
    else if (name === 'Deprecated') declaration.isDeprecated = true;
    else if (name === 'RuntimeVisibleAnnotations' || name === 'RuntimeInvisibleAnnotations')
      declaration.annotations = [...declaration.annotations, ...cursor.list(() => readAnnotation(cursor, 0))];
    else readOther?.(name);
    if (cursor.position > end) throw new MalformedClass(`its attribute ${name} is longer than it says`);
    cursor.position = end;
  }
}

function readMember(cursor: Cursor): Member {
  const [access, name, descriptor] = [cursor.u2(), cursor.text(), cursor.text()];
  if (!DESCRIPTOR.test(descriptor)) throw new MalformedClass('a member has an invalid descriptor');
  const member: Member = { access, name, descriptor, annotations: NONE, exceptions: NONE };
  readAttributes(cursor, member, (attribute) => {
    if (attribute === 'Exceptions') member.exceptions = cursor.list(() => cursor.name());
    else if (attribute === 'ConstantValue') member.constant = cursor.constant();
    else if (attribute === 'AnnotationDefault') member.hasDefault = true;
  });
  return member;
}

function readModule(cursor: Cursor): ModuleDescriptor {
  const name = cursor.name('module');
  cursor.skip(4);
  const requires = cursor.list(() => ({ module: cursor.name('module'), flags: cursor.u2(), version: cursor.u2() }));
  const readPackages = (): string[] =>
    cursor
      .list(() => ({ name: cursor.name('package'), flags: cursor.u2(), to: cursor.list(() => cursor.u2()) }))
      .flatMap((entry) => (entry.to.length === 0 ? entry.name : []));
  const exports = readPackages();
  // What it opens and what it uses are no API.
  readPackages();
  cursor.list(() => cursor.u2());
  const provides = cursor.list(() => ({ service: cursor.name(), providers: cursor.list(() => cursor.u2()) }));
  return {
    name,
    exports,
    transitive: requires.flatMap(({ module, flags }) => (flags & REQUIRES_TRANSITIVE ? module : [])),
    provides: provides.map(({ service }) => service),
  };
}

/** A nested class has the flags of its source in its own entry of `InnerClasses`. */
function readNesting(cursor: Cursor, file: ClassFile): void {
  for (let left = cursor.u2(); left > 0; left--) {
    if (cursor.name() !== file.name) {
      cursor.skip(6);
      continue;
    }
    file.outer = cursor.optionalClass();
    const isAnonymous = cursor.u2() === 0;
    if (isAnonymous || file.outer === undefined) file.isLocal = true;
    file.access = cursor.u2();
  }
}

function readComponent(cursor: Cursor): string {
  const [name, descriptor] = [cursor.text(), cursor.text()];
  readAttributes(cursor, { name, access: 0, annotations: NONE });
  return descriptor;
}

function readHeader(cursor: Cursor): ClassHeader {
  if (cursor.u4() !== MAGIC) throw new MalformedClass('it does not start as a class file does');
  cursor.skip(2);
  const majorVersion = cursor.u2();
  cursor.readConstantPool();
  return {
    majorVersion,
    linkAccess: cursor.u2(),
    name: cursor.name(),
    superclass: cursor.optionalClass(),
    interfaces: cursor.list(() => cursor.name()),
  };
}

/** Only the name and the supertypes. Throws a `MalformedClass`. */
export const readClassHeader = (bytes: Buffer): ClassHeader => readHeader(new Cursor(bytes));

/** Reads a class file of any version, without its code. Throws a `MalformedClass`. */
export function readClassFile(bytes: Buffer): ClassFile {
  const cursor = new Cursor(bytes);
  const header = readHeader(cursor);
  const [fields, methods] = [cursor.list(() => readMember(cursor)), cursor.list(() => readMember(cursor))];
  const file: ClassFile = { ...header, access: header.linkAccess, annotations: NONE, fields, methods };
  readAttributes(cursor, file, (attribute) => {
    if (attribute === 'InnerClasses') readNesting(cursor, file);
    else if (attribute === 'EnclosingMethod') file.isLocal = true;
    else if (attribute === 'PermittedSubclasses') file.isSealed = true;
    else if (attribute === 'Record') file.components = cursor.list(() => readComponent(cursor));
    else if (attribute === 'Module') file.module = readModule(cursor);
    else if (attribute === 'Scala' || attribute === 'ScalaSig' || attribute === 'TASTY') file.isScala = true;
  });
  return file;
}
