import type { SecureContext } from 'node:tls';
import type { Context } from '../core/context.js';
import { refusal } from '../core/diagnostics.js';
import { isFile } from '../core/paths.js';
import { readTextFile } from '../core/read-file.js';

/** Node's own authorities, those of `NODE_EXTRA_CA_CERTS`, and those of a spec's `caFile`. */
export async function trustWith(caFile: string, { env }: Context): Promise<SecureContext> {
  const { createSecureContext, rootCertificates } = await import('node:tls');
  const certificates = readTextFile(caFile);
  if (!certificates.includes('-----BEGIN CERTIFICATE-----')) {
    throw refusal({
      code: 'value-invalid',
      message: 'The "caFile" holds no PEM certificate.',
      place: { file: caFile },
      fix: 'Convert it with: openssl x509 -inform der -in FILE -out FILE.pem',
    });
  }
  const extraFile = env.NODE_EXTRA_CA_CERTS;
  const extra = extraFile && isFile(extraFile) ? [readTextFile(extraFile)] : [];
  return createSecureContext({ ca: [...rootCertificates, ...extra, certificates] });
}
