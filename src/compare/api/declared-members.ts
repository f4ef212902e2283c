import { cached } from '../../core/collections.js';
import { type ClassFile, isMethod, type Member } from '../../formats/class-file/class-file.js';

/** A member with the keys by which it is looked up. They are made once, for all the types that inherit it. */
export interface DeclaredMember {
  member: Member;
  /** The name with the descriptor, by which the JVM links to it. */
  linkKey: string;
  /** The name with the erased parameters, which it shares with a member that it overrides or hides. */
  sourceKey: string;
}

const indexes = new WeakMap<ClassFile, Map<string, DeclaredMember>>();

export const linkKeyOf = ({ name, descriptor }: Member): string => `${name} ${descriptor}`;

/** The part of a method's descriptor in brackets. A field has none. */
export const parametersOf = (member: Member): string =>
  isMethod(member) ? member.descriptor.slice(0, member.descriptor.lastIndexOf(')') + 1) : '';

/** The fields and methods that a class declares, by their link keys. */
export const declaredMembers = (type: ClassFile): ReadonlyMap<string, DeclaredMember> =>
  cached(indexes, type, () => {
    const index = new Map<string, DeclaredMember>();
    for (const member of type.fields.concat(type.methods)) {
      const linkKey = linkKeyOf(member);
      index.set(linkKey, { member, linkKey, sourceKey: member.name + parametersOf(member) });
    }
    return index;
  });
