import { readKey } from 'openpgp';
import type { Context } from '../core/context.js';
import { errorCode, failure, refusal } from '../core/diagnostics.js';
import type { Chunks } from '../core/payload.js';
import { type ProgramResult, runProgram } from '../core/run-program.js';
import { type ChosenKey, fingerprintOf, keyFacts, normaliseKeyId } from './choose-key.js';
import { expiredError, passphraseError } from './key-errors.js';
import type { GpgKey, Signer } from './signer.js';
import { verifyStream } from './streams.js';

const statusLine = ({ stderr }: ProgramResult, name: string): string[] | undefined =>
  new RegExp(`^\\[GNUPG:\\] ${name}\\b(.*)`, 'm').exec(stderr)?.[1]?.trim().split(' ');

const complaint = ({ stderr }: ProgramResult): string =>
  stderr
    .split('\n')
    .filter((line) => line && !line.startsWith('[GNUPG:]'))
    .join(' ')
    .slice(0, 400);

class Gpg {
  constructor(
    private readonly source: GpgKey,
    private readonly context: Context,
  ) {}

  async run(args: string[], input?: Chunks): Promise<ProgramResult> {
    const { executable = 'gpg', homeDir, place } = this.source;
    const common = ['--batch', '--no-tty', '--status-fd', '2', ...(homeDir ? ['--homedir', homeDir] : [])];
    try {
      // Its messages are told apart in English.
      return await runProgram(executable, [...common, ...args], { input, env: { LANGUAGE: 'en' } }, this.context);
    } catch (thrown) {
      if (errorCode(thrown) !== 'ENOENT') throw thrown;
      const fix = 'Install GnuPG, set signing.gnupg.executable, or give the key itself in "key" or "keyFile".';
      throw refusal({ code: 'program-missing', message: `The program "${executable}" was not found.`, place, fix });
    }
  }

  /** Without a password, gpg's agent supplies or asks for it in its own way. */
  runUnlocked(args: string[], chunks: Chunks): Promise<ProgramResult> {
    const { password } = this.source;
    const passphrase = password === undefined ? [] : ['--pinentry-mode', 'loopback', '--passphrase-fd', '0'];
    async function* input(): AsyncGenerator<Uint8Array> {
      if (password !== undefined) yield Buffer.from(`${password}\n`);
      yield* chunks;
    }
    return this.run([...passphrase, ...args], input());
  }

  sign(chunks: Chunks, user: string | undefined): Promise<ProgramResult> {
    const format = ['--armor', '--no-textmode', '--detach-sign', '--output', '-'];
    return this.runUnlocked([...(user ? ['--local-user', user] : []), ...format], chunks);
  }

  async explain(result: ProgramResult, user: string | undefined): Promise<Error> {
    const { source } = this;
    const considered = statusLine(result, 'KEY_CONSIDERED')?.[0];
    if (!statusLine(result, 'INV_SGNR')) {
      if (/passphrase|pinentry|ioctl|can't get input|no such device/i.test(result.stderr))
        return passphraseError(considered, source);
      return refusal({ code: 'key-unusable', message: `gpg cannot sign: ${complaint(result)}`, place: source.place });
    }
    const listing = (await this.run(['--with-colons', '--list-secret-keys'])).stdout.toString();
    const keys = listing
      .split('\n')
      .filter((line) => line.startsWith('sec:'))
      .map((line) => {
        const [, validity, , , id = '', , expiry] = line.split(':');
        return { id, expired: validity === 'e' ? new Date(Number(expiry) * 1000) : undefined };
      });
    const expired = keys.find(({ id }) => considered?.endsWith(id))?.expired;
    if (considered && expired) return expiredError(considered, expired, source);
    const present = keys.filter((key) => !key.expired).map(({ id }) => id);
    return refusal({
      code: 'key-not-found',
      message: `gpg has no usable secret key${user ? ` for ${user}` : ''}.`,
      place: source.place,
      fix:
        present.length > 0
          ? `Set "keyId" to one of: ${present.join(', ')}.`
          : 'Import one with "gpg --import", or check GNUPGHOME.',
    });
  }
}

/** The public part of the key that gpg would sign with. */
export async function readGpgKey(source: GpgKey, context: Context): Promise<ChosenKey> {
  const gpg = new Gpg(source, context);
  const { keyId } = source;
  const isHexadecimal = keyId !== undefined && /^[0-9A-F]{8,}$/.test(normaliseKeyId(keyId));
  const user = isHexadecimal ? normaliseKeyId(keyId) + (keyId.endsWith('!') ? '!' : '') : keyId;
  // gpg chooses as it is configured to; the first signature tells which key that is.
  const trial = await gpg.sign([], user);
  const fingerprint = statusLine(trial, 'SIG_CREATED')?.at(-1);
  if (trial.exitCode !== 0 || fingerprint === undefined) throw await gpg.explain(trial, user);
  const key = await readKey({ binaryKey: (await gpg.run(['--no-armor', '--export', fingerprint])).stdout });
  return { key, signing: key.getKeys().find((part) => fingerprintOf(part) === fingerprint) ?? key };
}

export async function exportGpgKey(fingerprint: string, source: GpgKey, context: Context): Promise<string> {
  const result = await new Gpg(source, context).runUnlocked(['--armor', '--export-secret-keys', fingerprint], []);
  if (result.exitCode === 0 && result.stdout.length > 0) return result.stdout.toString();
  throw refusal({
    code: 'key-unusable',
    message: `gpg cannot export the key: ${complaint(result)}`,
    place: source.place,
  });
}

/** Signs through the user's gpg, so that a keybox, an agent or a smart card serves. */
export async function gpgSigner(source: GpgKey, context: Context): Promise<Signer> {
  const gpg = new Gpg(source, context);
  const { key, signing } = await readGpgKey(source, context);
  return {
    key: await keyFacts(key, signing),
    async sign(chunks: Chunks): Promise<string> {
      const result = await gpg.sign(chunks, `${fingerprintOf(signing)}!`);
      if (result.exitCode === 0) return result.stdout.toString();
      throw failure({
        code: 'key-unusable',
        message: `gpg stopped signing: ${complaint(result)}`,
        place: source.place,
      });
    },
    verify: (signature, body) => verifyStream(signature, body, key),
  };
}
