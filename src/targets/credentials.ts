import type { Sensitivity } from '../config/secrets.js';
import { secretName } from '../config/secrets.js';
import { placeOf } from '../config/tree.js';
import type { Auth } from '../config/types.js';
import { DeployerError, error, type Place, refusal } from '../core/diagnostics.js';
import type { Deployment } from '../plan/types.js';
import type { Credentials } from '../transport/http/types.js';
import type { Services } from './target.js';

/** Names under which users already keep a user and a password for one kind of service. */
export interface UsualCredentials {
  user: string[];
  password: string[];
}

/** What a spec's `auth` comes to. */
export interface Login {
  user?: string;
  /** The password, the token or the header's value. */
  secret: string;
  headerName?: string;
  /** Where it comes from, for the message when it is refused. */
  source: string;
  place?: Place;
}

function statedLogin(
  auth: Auth,
  { origins, unresolvedCredentials }: Deployment,
  { secrets }: Services,
): Login | undefined {
  if (unresolvedCredentials.length > 0) throw new DeployerError('refused', unresolvedCredentials.map(error));
  const place = placeOf(origins, 'auth');
  const shape = Object.keys({ ...auth, ...auth.header })
    .sort()
    .join();
  if (!['password,user', 'token,user', 'token', 'header,name,value'].includes(shape)) {
    throw refusal({
      code: 'auth-invalid',
      message: `"auth" cannot be made of ${Object.keys(auth)
        .map((key) => `"${key}"`)
        .join(' and ')}${auth.header ? ' in this way' : ''}.`,
      place,
      fix: 'Give "user" with "password" or "token", a "token" alone, or "header" with "name" and "value".',
    });
  }
  const fields = { user: auth.user, password: auth.password, token: auth.token, 'header.value': auth.header?.value };
  const read = (key: keyof typeof fields, sensitivity: Sensitivity): string | undefined =>
    fields[key] && secrets.resolve(fields[key], origins[`auth.${key}`], sensitivity);
  const user = read('user', 'name');
  const secret = read('password', 'secret') ?? read('token', 'secret') ?? read('header.value', 'secret');
  if (secret === undefined || (auth.user !== undefined && user === undefined)) return undefined;
  const names = Object.values(fields).flatMap((text) => secretName(text ?? '') ?? []);
  return {
    user,
    secret,
    headerName: auth.header?.name,
    source: names.length > 0 ? `from ${names.join(' and ')}` : 'from "auth"',
    place,
  };
}

/** A user and a password are taken only as a pair, never one from each of two conventions. */
function usualLogin(usual: readonly UsualCredentials[], { secrets }: Services): Login | undefined {
  for (const names of usual) {
    const [user, password] = [secrets.find(names.user, 'name'), secrets.find(names.password, 'secret')];
    if (user && password)
      return {
        user: user.value,
        secret: password.value,
        source: `from ${user.name} and ${password.name}`,
        place: password.place,
      };
  }
  return undefined;
}

/** The spec's `auth`, else the usual names. None if there is neither, or if a missing secret has been reported. */
export function findLogin(
  deployment: Deployment,
  usual: readonly UsualCredentials[],
  services: Services,
): Login | undefined {
  const { spec } = deployment;
  const auth = 'auth' in spec ? spec.auth : undefined;
  return auth && Object.keys(auth).length > 0 ? statedLogin(auth, deployment, services) : usualLogin(usual, services);
}

/** Binds a login to the origin of `url`. `scheme` is the word before an encoded user and password. */
export function httpCredentials(
  login: Login,
  url: string,
  { context }: Services,
  scheme: string = 'Basic',
): Credentials {
  const { user, secret, headerName, source, place } = login;
  const credentials = { origin: new URL(url).origin, source, place };
  if (user !== undefined) {
    const encoded = Buffer.from(`${user}:${secret}`).toString('base64');
    context.masker.add(encoded);
    return { ...credentials, headers: { authorization: `${scheme} ${encoded}` } };
  }
  if (/\p{Cc}/u.test(secret.trim())) {
    const message = `The token ${source} holds a line break or another control character.`;
    throw refusal({ code: 'auth-invalid', message, place, fix: 'Store it again, on one line.' });
  }
  // A server may quote only the part after a word such as "token".
  context.masker.add(secret.trim().replace(/^\w+ /, ''));
  // Node writes a header as Latin-1, so this sends the bytes of its UTF-8.
  const value = Buffer.from(secret.trim()).toString('latin1');
  return { ...credentials, headers: headerName ? { [headerName]: value } : { authorization: `Bearer ${value}` } };
}
