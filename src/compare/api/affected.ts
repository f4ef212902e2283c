import { cached, unique } from '../../core/collections.js';
import {
  type Annotation,
  type ClassFile,
  type Declaration,
  is,
  type Member,
} from '../../formats/class-file/class-file.js';
import { type ClassPath, MAX_DEPTH } from './class-path.js';

// Finds the few classes that need a close look, so that the others are parsed as little as possible.

const isSameList = <T>(a: readonly T[], b: readonly T[], isSame: (a: T, b: T) => boolean = Object.is): boolean =>
  a.length === b.length && a.every((item, index) => isSame(item, b[index] as T));

const isSameAnnotation = (a: Annotation, b: Annotation): boolean =>
  a.type === b.type && isSameList([...a.values.values()], [...b.values.values()], isSameList);

const isSameDeclaration = (a: Declaration, b: Declaration): boolean =>
  a.name === b.name &&
  a.access === b.access &&
  a.signature === b.signature &&
  a.isDeprecated === b.isDeprecated &&
  isSameList(a.annotations, b.annotations, isSameAnnotation);

export const isSameMember = (a: Member, b: Member): boolean =>
  isSameDeclaration(a, b) &&
  a.descriptor === b.descriptor &&
  a.constant === b.constant &&
  a.hasDefault === b.hasDefault &&
  isSameList(a.exceptions, b.exceptions);

/** Lambdas and accessors come and go with the code. */
const declaredIn = ({ fields, methods }: ClassFile): Member[] =>
  [...fields, ...methods].filter(
    (member) => !is(member, 'synthetic') || is(member, 'public') || is(member, 'protected'),
  );

const hasSameOutline = (a: ClassFile, b: ClassFile): boolean =>
  isSameDeclaration(a, b) &&
  (['linkAccess', 'superclass', 'outer', 'isLocal', 'isSealed'] as const).every((key) => a[key] === b[key]) &&
  isSameList(a.interfaces, b.interfaces) &&
  isSameList(a.components ?? [], b.components ?? []) &&
  isSameList(declaredIn(a), declaredIn(b), isSameMember);

/** The classes of a module whose bytes differ, or that only one release has. */
export const differingClasses = ({ own: before }: ClassPath, { own: after }: ClassPath): string[] =>
  unique([...before.names, ...after.names]).filter((name) => !before.hasSame(name, after));

/** The classes whose declarations differ, with those that extend them or are nested in them. */
export function affectedClasses(before: ClassPath, after: ClassPath, differing: readonly string[]): string[] {
  const names = unique([...before.own.names, ...after.own.names]);
  for (const { own } of [before, after]) own.load(differing);
  if (String(before.own.module?.exports) !== String(after.own.module?.exports)) return names;
  const isRedeclared = (name: string): boolean => {
    const [old, now] = [before.libraryOf(name)?.get(name), after.libraryOf(name)?.get(name)];
    return old && now ? !hasSameOutline(old, now) : old !== now;
  };
  const redeclared = new Set(differing.filter(isRedeclared));
  if (redeclared.size === 0 && before.dependencies.length + after.dependencies.length === 0) return [];

  before.own.loadHeaders();
  const answers = new Map<string, boolean>();
  const isAffected = (name: string, depth: number): boolean =>
    redeclared.has(name) ||
    depth > MAX_DEPTH ||
    cached(answers, name, () => {
      const [old, now] = [before.libraryOf(name), after.libraryOf(name)];
      if (!old || !now) return old !== now;
      if (old !== before.own && !old.hasSame(name, now) && isRedeclared(name)) return true;
      const { superclass, interfaces } = old.header(name);
      const outer = /^(.+)\$[^/]*$/.exec(name)?.[1];
      return [superclass, ...interfaces, outer].some((each) => each && isAffected(each, depth + 1));
    });
  return names.filter((name) => isAffected(name, 0));
}
