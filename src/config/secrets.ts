import { join } from 'node:path';
import { type Context, readVariable } from '../core/context.js';
import type { Place } from '../core/diagnostics.js';
import {
  type GradleProperties,
  type PropertySource,
  type PropertyValue,
  readPropertiesFile,
} from './gradle-properties.js';
import { type ExternalSources, restoreLiterals } from './interpolate.js';
import { leavesOf, type Tree } from './tree.js';

/** Gives the NAME of `secret(NAME)`, or nothing for any other text. */
export function secretName(text: string): string | undefined {
  return /^secret\(\s*["']?([^\s()"']+)["']?\s*\)$/.exec(text.trim())?.[1];
}

/** Registers the secrets in a document with the masker, before any message can quote them. */
export function rememberSecrets(tree: Tree, { env, properties, masker }: ExternalSources): void {
  for (const [path, leaf] of leavesOf(tree)) {
    const text = restoreLiterals(String(leaf.value));
    const name = secretName(text);
    if (leaf.kind !== 'secret' || leaf.problem) masker.addUrlPassword(text);
    else if (name === undefined) masker.add(text, path || undefined);
    // A named secret is registered now too, since another line may print the same variable through `${env.…}`.
    else masker.add(readVariable(env, name) ?? properties.get(name)?.value ?? '', name);
  }
}

/** `secret`: masked wherever it appears. `name`: a user name or key id, masked only if `secret(…)` asked for it. */
export type Sensitivity = 'secret' | 'name';

/** Reads secrets on demand, so that only those of the specs that run are ever touched. */
export class SecretStore {
  #localProperties: PropertySource | undefined;

  constructor(
    private readonly properties: GradleProperties,
    private readonly rootFolder: string,
    private readonly context: Context,
  ) {}

  /** Makes a copy that reports missing secrets to another context. */
  reportingTo(context: Context): SecretStore {
    return new SecretStore(this.properties, this.rootFolder, context);
  }

  /** The first of these names that has a value. */
  find(names: readonly string[], sensitivity: Sensitivity): (PropertyValue & { name: string }) | undefined {
    for (const name of names) {
      const setting = this.#lookUp(name);
      if (!setting) continue;
      if (sensitivity === 'secret') this.context.masker.add(setting.value, name);
      return { ...setting, name };
    }
    return undefined;
  }

  /** Gives a field's value, looking up `secret(NAME)`. A missing secret is reported, and gives `undefined`. */
  resolve(text: string, place: Place | undefined, sensitivity: Sensitivity): string | undefined {
    const value = this.resolveIfSet(text, sensitivity);
    const name = secretName(text);
    if (value !== undefined || name === undefined) return value;
    this.context.diagnostics.error({
      code: 'secret-missing',
      message: `The secret ${name} is ${readVariable(this.context.env, name) === undefined ? 'not set' : 'set but empty'}.`,
      place,
      fix: `Set it in one of the places searched: the environment, -P${name}=…, ORG_GRADLE_PROJECT_${name}, gradle.properties in the Gradle home or the project, local.properties.`,
    });
    return undefined;
  }

  resolveIfSet(text: string, sensitivity: Sensitivity): string | undefined {
    const name = secretName(text);
    const value = name === undefined ? text : this.find([name], 'name')?.value;
    if (value !== undefined && sensitivity === 'secret') this.context.masker.add(value, name);
    else if (value !== undefined && name !== undefined) this.context.masker.addWord(value);
    return value;
  }

  #lookUp(name: string): PropertyValue | undefined {
    const variable = readVariable(this.context.env, name);
    // A final line break is dropped. It comes from the way that the value was stored, such as with `echo`.
    if (variable?.trim()) return { value: variable.replace(/[\r\n]+$/, ''), place: { file: `$${name}` } };
    const property = this.properties.get(name);
    if (property) return property;
    this.#localProperties ??= readPropertiesFile(join(this.rootFolder, 'local.properties'));
    const local = this.#localProperties.get(name);
    return local?.value.trim() ? { ...local, value: local.value.trimEnd() } : undefined;
  }
}
