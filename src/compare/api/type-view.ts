import { type ClassFile, is, isMethod, type Member, OBJECT } from '../../formats/class-file/class-file.js';
import {
  type ClassType,
  type JavaType,
  type MemberSignature,
  readMemberSignature,
  type TypeParameter,
} from '../../formats/class-file/signatures.js';
import { type ClassPath, isInheritable, type Lineage, MAX_DEPTH, type Resolved } from './class-path.js';
import {
  type Bindings,
  type Bounds,
  bind,
  byPosition,
  erase,
  isRaw,
  parameterizedLineage,
  substitute,
  typeParametersOf,
} from './generics.js';
import { formatType } from './names.js';

/** Starts the names of a method's own type variables. */
export const METHOD_VARIABLE = '#';

/** A member as source code sees it in one type. */
export interface SourceMember extends Resolved {
  /** The same for a member and for what it overrides or hides: the name, with the erased parameters. */
  key: string;
  /** With the type's arguments filled in. */
  signature: MemberSignature;
}

export const linkKey = ({ name, descriptor }: Member): string => `${name} ${descriptor}`;

export const withBounds = (bounds: Bounds, parameters: readonly TypeParameter[]): Bounds =>
  parameters.length === 0
    ? bounds
    : new Map([...bounds, ...parameters.map(({ name, bounds }) => [name, bounds] as const)]);

/** The class with those around it, the outermost first. Refuses a class that is nested in itself. */
export function nestingOf(type: ClassFile, path: ClassPath): ClassFile[] {
  const nesting = [type];
  for (let outer = type.outer && path.find(type.outer); outer; outer = outer.outer && path.find(outer.outer)) {
    if (nesting.unshift(outer) > MAX_DEPTH)
      throw (path.libraryOf(type.name) ?? path.own).refusal(type.name, 'is in a cycle of outer classes');
  }
  return nesting;
}

/** The members that no type can change for itself, read once for all that inherit them. */
const plainMembers = new WeakMap<Member, SourceMember>();

/** One type with all that it inherits. */
export class TypeView {
  readonly lineage: Lineage;
  readonly typeParameters: TypeParameter[] = [];
  /** Of its own variables, and those of the classes around it. */
  readonly bounds: Bounds = new Map();
  readonly supertypes: Map<string, ClassType>;
  readonly members: SourceMember[] = [];
  readonly #byKey = new Map<string, SourceMember>();
  readonly #variables: Bindings = new Map();

  constructor(
    readonly type: ClassFile,
    readonly path: ClassPath,
  ) {
    this.lineage = path.lineage(type);
    for (const [depth, each] of nestingOf(type, path).entries()) {
      const { bindings, parameters } = byPosition(typeParametersOf(each), `${depth}.`, this.#variables);
      this.#variables = bindings;
      this.typeParameters = parameters;
      this.bounds = withBounds(this.bounds, parameters);
    }
    const own = this.typeParameters.map(({ name }): JavaType => ({ kind: 'variable', name }));
    this.supertypes = parameterizedLineage({ kind: 'class', name: type.name, arguments: own }, path, this.#variables);
    this.#collectMembers();
  }

  /** The member that source code means by this one of another release. */
  counterpartOf({ key, member }: SourceMember): SourceMember | undefined {
    return this.#byKey.get(linkKey(member)) ?? this.#byKey.get(key);
  }

  #collectMembers(): void {
    const bridges = new Set<string>();
    for (const owner of this.lineage.types) {
      const typeArguments = this.supertypes.get(owner.name)?.arguments ?? [];
      const bindings = isRaw(owner, typeArguments) ? undefined : bind(owner, typeArguments, this.#variables);
      const isVisible = (member: Member): boolean => {
        if (is(member, 'private') || is(member, 'bridge')) return false;
        if (owner === this.type) return true;
        if (owner.name === OBJECT && is(this.type, 'interface')) return is(member, 'public');
        // javac also writes bridges that only make the methods of a package-private superclass public.
        const mayBeExposed = !is(owner, 'public') && !is(member, 'abstract');
        return isInheritable({ owner, member }) && (mayBeExposed || !bridges.has(linkKey(member)));
      };
      const added = [...owner.fields, ...owner.methods]
        .filter(isVisible)
        .map((member) => this.#asSource(owner, member, bindings))
        .filter(({ key, member }) => !this.#byKey.has(key) && !this.#byKey.has(linkKey(member)));
      for (const each of added) {
        this.members.push(each);
        this.#byKey.set(each.key, each).set(linkKey(each.member), each);
      }
      for (const method of owner.methods) if (is(method, 'bridge')) bridges.add(linkKey(method));
    }
  }

  #asSource(owner: ClassFile, member: Member, outer: Bindings | undefined): SourceMember {
    const generic = outer && member.signature ? readMemberSignature(member.signature) : undefined;
    const known = generic ? undefined : plainMembers.get(member);
    if (known) return known;
    const declared = generic ?? (readMemberSignature(member.descriptor) as MemberSignature);
    const { bindings, parameters: typeParameters } = byPosition(
      declared.typeParameters,
      METHOD_VARIABLE,
      outer ?? new Map(),
    );
    const fill = (type: JavaType): JavaType => substitute(type, bindings);
    const signature = {
      typeParameters,
      parameters: declared.parameters.map(fill),
      result: fill(declared.result),
      exceptions: declared.exceptions.map(fill),
    };
    const bounds = withBounds(this.bounds, typeParameters);
    const erased = signature.parameters.map((type) => formatType(erase(type, bounds)));
    const source = { owner, member, signature, key: isMethod(member) ? `${member.name}(${erased})` : member.name };
    if (!generic) plainMembers.set(member, source);
    return source;
  }
}
