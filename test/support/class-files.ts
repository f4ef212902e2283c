import { jar } from './sandbox.js';

// Class files without code, for the tests that run without a JDK and for those that no compiler would write.

export interface MemberOutline {
  access?: number;
  annotations?: string[];
}

export interface Outline {
  major?: number;
  access?: number;
  superclass?: string;
  interfaces?: string[];
  /** By `name:descriptor`. A list has only public ones. */
  methods?: string[] | Record<string, MemberOutline>;
  annotations?: string[];
  /** Further attributes, with their bytes. */
  attributes?: Record<string, number[]>;
  module?: { name: string; exports: string[] };
}

const u2 = (value: number) => [value >> 8, value & 0xff];
const table = (items: number[][]) => [...u2(items.length), ...items.flat()];

export function classFile(name: string, outline: Outline = {}) {
  const { major = 52, access = 0x21, superclass = 'java/lang/Object', interfaces = [], methods = [], module } = outline;
  const pool: number[][] = [];
  const text = (value: string) => u2(pool.push([1, ...u2(Buffer.byteLength(value)), ...Buffer.from(value)]));
  const named = (value: string, tag = 7) => {
    const index = text(value);
    return u2(pool.push([tag, ...index]));
  };
  const attributesOf = (annotations: string[] = [], more: Record<string, number[]> = {}) => {
    const all = {
      ...more,
      RuntimeInvisibleAnnotations: table(annotations.map((type) => [...text(`L${type};`), 0, 0])),
    };
    return table(Object.entries(all).map(([key, bytes]) => [...text(key), 0, 0, ...u2(bytes.length), ...bytes]));
  };
  const members = Array.isArray(methods) ? Object.fromEntries(methods.map((key) => [key, {}])) : methods;
  const exported = table((module?.exports ?? []).map((each) => [...named(each, 20), 0, 0, 0, 0]));
  const descriptor = module && { Module: [...named(module.name, 19), 0, 0, 0, 0, 0, 0, ...exported, 0, 0, 0, 0, 0, 0] };
  const body = [
    ...[u2(access), named(name), named(superclass), table(interfaces.map((each) => named(each))), table([])],
    table(
      Object.entries<MemberOutline>(members).map(([key, member]) => [
        ...u2(member.access ?? 1),
        ...key.split(/:(?=\()/).flatMap(text),
        ...attributesOf(member.annotations),
      ]),
    ),
    attributesOf(outline.annotations, { ...outline.attributes, ...descriptor }),
  ].flat();
  return Buffer.from([0xca, 0xfe, 0xba, 0xbe, 0, 0, ...u2(major), ...u2(pool.length + 1), ...pool.flat(), ...body]);
}

/** A jar of classes by their internal names. */
export const classes = (outlines: Record<string, Outline>, more = {}) =>
  jar({
    ...Object.fromEntries(
      Object.entries(outlines).map(([name, outline]) => [`${name}.class`, classFile(name, outline)]),
    ),
    ...more,
  });

/** org.example.Widget with these methods. */
export const widget = (...methods: string[]) => classes({ 'org/example/Widget': { methods } });
