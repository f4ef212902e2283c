import * as openpgp from 'openpgp';

export const DAY = 24 * 60 * 60;

/** A new key; by default Ed25519, as that is the quickest to make. */
export async function newKey(options = {}) {
  const userIDs = [{ name: 'Ada Example', email: 'ada@example.org' }];
  const { privateKey, publicKey } = await openpgp.generateKey({ userIDs, format: 'object', ...options });
  return {
    privateKey,
    publicKey,
    armored: privateKey.armor(),
    binary: Buffer.from(privateKey.write()),
    fingerprint: privateKey.getFingerprint().toUpperCase(),
  };
}

/** Verifies a detached signature, and gives the id of the key that made it. */
export async function verify(data: Uint8Array | undefined, signature: string | undefined, key: openpgp.Key) {
  const { signatures } = await openpgp.verify({
    message: await openpgp.createMessage({ binary: data ?? new Uint8Array() }),
    signature: await openpgp.readSignature({ armoredSignature: signature ?? '' }),
    verificationKeys: key,
    format: 'binary',
    expectSigned: true,
  });
  return signatures[0].keyID.toHex().toUpperCase();
}
