/** Escapes `${env.` and `${property.` in text from another tool's file, so that pom.yaml does not expand them. */
export const asLiteral = <T extends string | undefined>(text: T): T =>
  text?.replace(/\$\{(?=env\.|property\.)/g, '$$$${') as T;

function prune(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value === '' ? undefined : value;
  const entries = Object.entries(value)
    .map(([key, item]) => [key, prune(item)] as const)
    .filter(([, item]) => item !== undefined);
  if (entries.length === 0) return undefined;
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** Drops the values, maps and lists that hold nothing. */
export const withoutEmpty = <T extends object>(value: T): T => (prune(value) ?? {}) as T;
