import fc from 'fast-check';
import type { Pair } from './judge.js';

// A library of an interface I and the classes B and A, in two releases that differ by a few edits, and a client that
// uses all of the first release in every way that Java allows.

const pick = fc.constantFrom;
const rarely = pick(false, false, false, true);
const VISIBILITY = pick('public', 'public', 'protected', '', 'private');
const TYPE = pick('int', 'String', 'Object', 'List<String>', 'List<Integer>');

const MEMBER = {
  owner: pick('A', 'B', 'I', 'nobody'),
  visibility: VISIBILITY,
  isStatic: rarely,
  isFinal: rarely,
  isAbstract: rarely,
  isConstant: rarely,
  isOverridden: rarely,
  type: TYPE,
  parameter: TYPE,
  exception: pick('', '', 'IOException', 'EOFException', 'IllegalStateException'),
};
const SHAPE = {
  modifierOfA: pick('', '', 'abstract', 'final'),
  isBAbstract: fc.boolean(),
  isBPublic: fc.boolean(),
  extendsB: pick(true, true, false),
  implementer: pick('A', 'B', 'nobody'),
  constructorOfA: VISIBILITY,
  constructorOfB: pick('public', 'protected', ''),
};
const NAMES = ['m0', 'm1', 'm2', 'f0', 'f1'];

const editOf = (part: string, options: Record<string, fc.Arbitrary<unknown>>) =>
  Object.entries(options).map(([key, value]) => fc.record({ part: fc.constant(part), key: fc.constant(key), value }));
const EDIT = fc.oneof(...editOf('shape', SHAPE), ...NAMES.flatMap((name) => editOf(name, MEMBER)));
const LIBRARY = fc.record({
  shape: fc.record(SHAPE),
  ...Object.fromEntries(NAMES.map((name) => [name, fc.record(MEMBER)])),
});

const isAbstractType = ({ shape }, type: string) =>
  type === 'I' || (type === 'A' ? shape.modifierOfA === 'abstract' : shape.isBAbstract);

function supertypesOf({ shape }, type: string): string[] {
  const inherited = type === 'A' && shape.extendsB ? ['B', ...supertypesOf({ shape }, 'B')] : [];
  return [...inherited, ...(shape.implementer === type ? ['I'] : [])];
}

/** The declarations of a library, made legal: a concrete class implements what it inherits. */
function declarationsOf(library) {
  return NAMES.flatMap((name) => {
    const member = { ...library[name], name, isField: name.startsWith('f') };
    if (member.owner === 'I')
      Object.assign(member, {
        visibility: 'public',
        isStatic: member.isStatic || member.isField,
        isFinal: member.isField,
      });
    const isOpen = !member.isField && !member.isStatic && !member.isFinal && member.visibility !== 'private';
    // Users could not complete a class with a package-private abstract method.
    member.isAbstract &&= isOpen && member.visibility !== '' && isAbstractType(library, member.owner);
    const overriders = ['B', 'A'].filter(
      (type) =>
        isOpen &&
        supertypesOf(library, type).includes(member.owner) &&
        ((member.isOverridden && type === 'A') || (member.isAbstract && !isAbstractType(library, type))),
    );
    return [member, ...overriders.map((owner) => ({ ...member, owner, isAbstract: false }))];
  });
}

const literalOf = (type: string) => (type === 'int' ? '0' : `(${type}) null`);
const throwsOf = ({ exception }) => (exception ? `throws ${exception}` : '');
const headOf = (member) => `${member.type} ${member.name}(${member.parameter} x) ${throwsOf(member)}`;
const implementationOf = (member) => `${headOf(member)} { return ${literalOf(member.type)}; }`;

function sourceOf(library) {
  const { shape } = library;
  const declare = (member) => {
    const start = `${member.visibility} ${member.isStatic ? 'static' : ''} ${member.isFinal ? 'final' : ''}`;
    const constant = member.isConstant && { int: '1', String: '"a"' }[member.type];
    if (member.isField)
      return `${start} ${member.type} ${member.name} = ${constant || (member.type === 'int' ? '"".length()' : 'null')};`;
    if (member.isAbstract) return `${start} abstract ${headOf(member)};`;
    return `${start} ${member.owner === 'I' && !member.isStatic ? 'default' : ''} ${implementationOf(member)}`;
  };
  const body = (type: string) =>
    declarationsOf(library)
      .filter(({ owner }) => owner === type)
      .map(declare)
      .join(' ');
  const implementing = (type: string) => (shape.implementer === type ? 'implements I' : '');
  return [
    `public interface I { ${body('I')} }`,
    `${shape.isBPublic ? 'public ' : ''}${shape.isBAbstract ? 'abstract ' : ''}class B ${implementing('B')} { ${shape.constructorOfB} B() {} ${body('B')} }`,
    `public ${shape.modifierOfA} class A ${shape.extendsB ? 'extends B' : ''} ${implementing('A')} { ${shape.constructorOfA} A() {} ${body('A')} }`,
  ].join('\n');
}

/** The JVM links a member before it notices that there is no instance. */
function usesOf(member, receiver: string) {
  const { name, type, isField, isFinal, isConstant, exception } = member;
  const guarded = (code: string, more = '') => `try { ${code} } catch (NullPointerException e) {} ${more}`;
  if (!isField) {
    const call = `${type} r = ${receiver}.${name}(${literalOf(member.parameter)});`;
    return guarded(call, /IO|EOF/.test(exception) ? `catch (${exception} e) {}` : '');
  }
  const isLabel = isFinal && isConstant && member.isStatic && /^[A-Z]$/.test(receiver) && /^(int|String)$/.test(type);
  return [
    guarded(`${type} r = ${receiver}.${name};`),
    isFinal ? '' : guarded(`${receiver}.${name} = ${literalOf(type)};`),
    isLabel ? guarded(`switch (${literalOf(type)}) { case ${receiver}.${name}: }`) : '',
  ].join(' ');
}

function clientOf(library, type: string) {
  const { shape } = library;
  const lineage = [type, ...supertypesOf(library, type)];
  const declared = lineage.flatMap((each) => declarationsOf(library).filter(({ owner }) => owner === each));
  const members = NAMES.flatMap((name) => declared.find((member) => member.name === name) ?? []).filter(
    ({ owner, isStatic, isField }) => owner !== 'I' || type === 'I' || isField || !isStatic,
  );
  const visible = members.filter(({ visibility }) => ['public', 'protected'].includes(visibility));
  const using = (list, receiver: string) =>
    list.map((member) => usesOf(member, member.isStatic ? type : receiver)).join(' ');
  const creator = type === 'I' ? 'public' : shape[`constructorOf${type}`];
  const instance = creator === 'public' && !isAbstractType(library, type) ? `new ${type}()` : 'null';
  const casts = lineage
    .filter((each) => each !== 'B' || shape.isBPublic)
    .map((each) => `{ ${each} s = it; ${type}.class.asSubclass(${each}.class); }`);
  const uses = [`${type} it = ${instance}; Object literal = ${type}.class;`, ...casts];
  uses.push(
    using(
      visible.filter(({ visibility }) => visibility === 'public'),
      'it',
    ),
  );

  if (['public', 'protected'].includes(creator) && !(type === 'A' && shape.modifierOfA === 'final')) {
    const overridable = visible.filter(
      ({ isField, isFinal, isStatic }) => !isField && !isFinal && !(isStatic && type === 'I'),
    );
    // Its calls are linked to the library's methods, even to those that a subclass implements.
    uses.push(
      `abstract class Middle ${type === 'I' ? 'implements' : 'extends'} ${type} { void use() { ${using(visible, 'this')} } }`,
    );
    for (const [index, overridden] of [overridable, overridable.filter(({ isAbstract }) => isAbstract)].entries()) {
      const methods = overridden.map(
        (member) => `${member.visibility} ${member.isStatic ? 'static' : '@Override'} ${implementationOf(member)}`,
      );
      uses.push(`class C${index} extends Middle { ${methods.join(' ')} }`);
      uses.push(`it = new C${index}(); ((C${index}) it).use(); ${casts.join(' ')}`);
    }
  }
  return `{ ${uses.join('\n')} }`;
}

export function generatedPairs(seed: number, numRuns: number): Pair[] {
  const samples = fc.sample(fc.tuple(LIBRARY, fc.array(EDIT, { minLength: 2, maxLength: 4 })), {
    seed,
    numRuns,
    unbiased: true,
  });
  return samples.map(([before, edits]) => {
    const after = structuredClone(before);
    for (const { part, key, value } of edits) after[part][key] = value;
    const types = ['I', 'A', ...(before.shape.isBPublic ? ['B'] : [])];
    return {
      before: sourceOf(before),
      after: sourceOf(after),
      client: types.map((type) => clientOf(before, type)).join('\n'),
    };
  });
}
