import type { Place } from '../core/diagnostics.js';
import type { Body, Chunks } from '../core/payload.js';

export interface KeyFacts {
  /** Of the key that signs, which may be a subkey; upper-case hexadecimal. */
  fingerprint: string;
  primaryFingerprint: string;
  userId?: string;
  /** As gpg names it: `rsa4096`, `ed25519`. */
  algorithm: string;
  expires?: Date;
}

/** `other-key`: it was not made with our key, so nothing can be said of it. */
export type Verdict = 'valid' | 'invalid' | 'other-key';

export interface Signer {
  key: KeyFacts;
  /** An armored, detached signature. Reads `chunks` once, to their end. */
  sign(chunks: Chunks): Promise<string>;
  /** Signatures differ by their time, so an existing one is verified, never compared. */
  verify(signature: Uint8Array, body: Body): Promise<Verdict>;
}

interface KeyChoice {
  password?: string;
  /** The name of the secret in which the password was looked for. */
  passwordSecret?: string;
  keyId?: string;
  /** The setting that names the key. */
  place?: Place;
}

export type KeyMaterial = KeyChoice & ({ kind: 'text'; text: string } | { kind: 'file'; path: string });
export type GpgKey = KeyChoice & { kind: 'gpg'; homeDir?: string; executable?: string };
export type KeySource = KeyMaterial | GpgKey;
