import { isConfined } from '../core/confinement.js';
import type { Context } from '../core/context.js';
import { hasSecretShape, isSecretName } from './secret-names.js';
import type { Leaf } from './tree.js';

/** A shorter value may be part of another by chance. */
const MIN_CONTAINED_LENGTH = 8;

/**
 * The text that a file gets for a variable or property. One that looks like a secret is made known to the masker.
 * A confined run never sees it, so that no change of case, cut or encoding can get it past the masking.
 */
export function guardExternalValue(
  name: string,
  value: string,
  kind: Leaf['kind'],
  { env, masker }: Pick<Context, 'env' | 'masker'>,
): string {
  if (kind === 'secret') masker.rememberName(value, name);
  if (kind === 'secret' || /^(true|false|\d{1,3})$/i.test(value)) return value;
  masker.addUrlPassword(value, name);
  const contained = Object.entries(env).filter(
    ([other, secret = '']) => secret.length >= MIN_CONTAINED_LENGTH && value.includes(secret) && isSecretName(other),
  );
  for (const [other, secret = ''] of contained) masker.add(secret, other);
  const isSecret = isSecretName(name) || hasSecretShape(value);
  if (isSecret) masker.add(value, name, { isInterpolated: kind === undefined });
  // A stand-in would be no address, and the command would refuse what a deploy accepts.
  const isAddress = kind === 'address' && /^\w+:\/\//.test(value);
  const holdsSecret = isSecret || contained.length > 0 || masker.isKnown(value);
  return holdsSecret && !isAddress && isConfined() ? masker.standInFor(name) : value;
}
