import { dirname, isAbsolute, join } from 'node:path';
import { gradleHome, type PropertyValue } from '../config/gradle-properties.js';
import { type SecretStore, type Sensitivity, secretName } from '../config/secrets.js';
import { placeOf } from '../config/tree.js';
import type { Context } from '../core/context.js';
import { refusal, refuseIfAny } from '../core/diagnostics.js';
import { isFile, resolvePath, statIfExists } from '../core/paths.js';
import type { SigningRequest } from '../model/plan.js';
import type { KeySource } from './signer.js';

/** The names under which users already keep a key, with the password and id that go with each. */
const USUAL_KEYS = [
  { kind: 'text', key: 'SIGNING_KEY', password: 'SIGNING_PASSWORD', keyId: 'SIGNING_KEY_ID' },
  { kind: 'text', key: 'signingKey', password: 'signingPassword', keyId: 'signingKeyId' },
  { kind: 'text', key: 'signingInMemoryKey', password: 'signingInMemoryKeyPassword', keyId: 'signingInMemoryKeyId' },
  { kind: 'file', key: 'signing.secretKeyRingFile', password: 'signing.password', keyId: 'signing.keyId' },
  { kind: 'gpg', key: 'signing.gnupg.keyName', password: 'signing.gnupg.passphrase', keyId: 'signing.gnupg.keyName' },
] as const;

/** Where `deployer key generate` puts a key. It signs only where a signature is required and no other key is configured. */
export const generatedKeyFile = (context: Context): string => join(gradleHome(context), 'deployer-signing-key.asc');

type UsualKey = (typeof USUAL_KEYS)[number];

class KeyFinder {
  constructor(
    private readonly request: SigningRequest,
    private readonly secrets: SecretStore,
    private readonly rootFolder: string,
    private readonly context: Context,
  ) {}

  find(): KeySource | undefined {
    const { settings, origins, isRequired } = this.request;
    const place = placeOf(origins, 'signing');
    const stated = (['key', 'keyFile', 'useGpg'] as const).filter((key) => settings[key]);
    if (stated.length > 1) {
      const message = `"signing" has both "${stated[0]}" and "${stated[1]}".`;
      throw refusal({
        code: 'value-invalid',
        message,
        place: origins[`signing.${stated[1]}`],
        fix: 'Keep one of them.',
      });
    }
    if (settings.key !== undefined || settings.keyFile !== undefined) return this.#stated();

    const usual = this.#chooseUsual();
    if (usual) return this.#usual(usual);
    if (!isRequired) return undefined;
    const generated = generatedKeyFile(this.context);
    if (isFile(generated)) return { ...this.#choice([]), kind: 'file', path: generated, place: { file: generated } };
    throw refusal({
      code: 'key-not-configured',
      message: 'The release must be signed, but no signing key is configured.',
      place,
      fix: `Make one with "deployer key generate". For one that you have, give "key", "keyFile" or "useGpg: true", or set one of ${USUAL_KEYS.map(({ key }) => key).join(', ')}.`,
    });
  }

  #field(name: 'key' | 'keyFile' | 'password' | 'keyId', sensitivity: Sensitivity): string | undefined {
    const text = this.request.settings[name];
    // A key without a passphrase needs none, so only the key can say that a missing one is a fault.
    if (text !== undefined && name === 'password') return this.secrets.resolveIfSet(text, sensitivity);
    return text && this.secrets.resolve(text, this.request.origins[`signing.${name}`], sensitivity);
  }

  /** `companions` are the usual passwords to try first. */
  #choice(companions: readonly UsualKey[]): Pick<KeySource, 'password' | 'passwordSecret' | 'keyId'> {
    const { password } = this.request.settings;
    const usual = [...companions, ...USUAL_KEYS].map((each) => each.password);
    return {
      password: password === undefined ? this.secrets.find(usual, 'secret')?.value : this.#field('password', 'secret'),
      passwordSecret: secretName(password ?? ''),
      keyId: this.#field('keyId', 'name'),
    };
  }

  #stated(): KeySource | undefined {
    const { settings, origins } = this.request;
    const choice = {
      ...this.#choice(USUAL_KEYS.filter(({ key }) => key === secretName(settings.key ?? ''))),
      place: origins['signing.key'] ?? origins['signing.keyFile'],
    };
    const [text, path] = [this.#field('key', 'secret'), this.#field('keyFile', 'name')];
    if (text !== undefined) return { ...choice, kind: 'text', text };
    if (path === undefined) return undefined;
    const keyId =
      choice.keyId ?? (this.#isUsualKeyring(path) ? this.secrets.find(['signing.keyId'], 'name')?.value : undefined);
    return { ...choice, kind: 'file', path: resolvePath(path, this.rootFolder, this.context.home), keyId };
  }

  /** `signing.keyId` picks from a keyring. It is not meant for another file than the one named beside it. */
  #isUsualKeyring(path: string): boolean {
    const usual = this.secrets.find(['signing.secretKeyRingFile'], 'name');
    return usual === undefined || this.#pathOf(usual) === path;
  }

  #chooseUsual(): UsualKey | undefined {
    const { useGpg, keyId } = this.request.settings;
    const configured = USUAL_KEYS.filter(({ key }) => this.secrets.find([key], 'name'));
    const [gpg, other] = [USUAL_KEYS[4], configured.find(({ kind }) => kind !== 'gpg')];
    const isGpgConfigured =
      configured.includes(gpg) || this.secrets.find(['signing.gnupg.homeDir', 'signing.gnupg.executable'], 'name');
    if (useGpg === undefined) return configured[0];
    const [asked, fallback] = useGpg
      ? [isGpgConfigured || keyId !== undefined || other?.kind !== 'file' ? gpg : undefined, other]
      : [other, configured[0]];
    if (!asked && fallback) {
      this.context.diagnostics.warn({
        code: 'key-store-switched',
        message: `"useGpg" is ${useGpg}, but only ${fallback.key} is configured, so that key signs.`,
        place: this.request.origins['signing.useGpg'],
        fix: 'Take "useGpg" out, or configure the key store that it asks for.',
      });
    }
    return asked ?? fallback;
  }

  #usual(usual: UsualKey): KeySource {
    const setting = (name: string): PropertyValue | undefined => this.secrets.find([name], 'name');
    const key = this.secrets.find([usual.key], usual.kind === 'text' ? 'secret' : 'name');
    const choice = {
      password:
        this.#field('password', 'secret') ?? this.secrets.find([usual.password, 'SIGNING_PASSWORD'], 'secret')?.value,
      passwordSecret: secretName(this.request.settings.password ?? '') ?? usual.password,
      keyId: this.#field('keyId', 'name') ?? setting(usual.keyId)?.value,
      place: key?.place ?? placeOf(this.request.origins, 'signing'),
    };
    if (key && usual.kind === 'text') return { ...choice, kind: 'text', text: key.value };
    if (key && usual.kind === 'file') return { ...choice, kind: 'file', path: this.#pathOf(key) };
    const homeDir = setting('signing.gnupg.homeDir');
    return {
      ...choice,
      kind: 'gpg',
      homeDir: homeDir && this.#pathOf(homeDir),
      executable: setting('signing.gnupg.executable')?.value,
    };
  }

  /** Gradle takes a relative path from the project, whichever file states it; beside that file is the second guess. */
  #pathOf({ value, place }: PropertyValue): string {
    const bases = [this.rootFolder, ...(isAbsolute(place.file) ? [dirname(place.file)] : [])];
    const paths = bases.map((base) => resolvePath(value, base, this.context.home));
    return paths.find(statIfExists) ?? resolvePath(value, this.rootFolder, this.context.home);
  }
}

/** Finds the key that a publication is signed with; none if nothing configures one. Reads secrets, but no key yet. */
export function findKeySource(
  request: SigningRequest,
  secrets: SecretStore,
  rootFolder: string,
  context: Context,
): KeySource | undefined {
  refuseIfAny(request.unresolved);
  return new KeyFinder(request, secrets, rootFolder, context).find();
}
