import type { PropertyValue } from '../config/gradle-properties.js';
import { placeOf } from '../config/tree.js';
import type { MavenSpec } from '../config/types.js';
import { DeployerError, refusal } from '../core/diagnostics.js';
import type { Deployment } from '../model/plan.js';
import { type AwsKeys, type AwsLogin, checkedKeys, printedKeys } from '../transport/bucket/aws-keys.js';
import { readAwsProfile } from '../transport/bucket/aws-profile.js';
import { type Login, secretOf } from '../transport/http/login.js';
import { findLogin, requireReportedLogin, statedAuth, type UsualCredentials } from './credentials.js';
import type { Services } from './target.js';

/** A profile with one of these gets its keys in a way that only AWS's own tools know. */
const INDIRECT_KEYS = ['role_arn', 'sso_session', 'sso_start_url', 'credential_process', 'login_session'];

export interface AwsProfile {
  name: string;
  /** True if the spec names the profile, in which case it wins over the environment variables. */
  isStated: boolean;
  settings: ReadonlyMap<string, PropertyValue>;
}

/** The profile that the spec or `AWS_PROFILE` names, else the default one, which need not exist. */
export function findAwsProfile({ spec, origins }: Deployment<MavenSpec>, { context }: Services): AwsProfile {
  const named = spec.s3?.profile ?? (context.env.AWS_PROFILE || undefined);
  const [name, isStated] = [named ?? 'default', spec.s3?.profile !== undefined];
  const settings = readAwsProfile(name, context);
  if (settings || named === undefined) return { name, isStated, settings: settings ?? new Map() };
  throw refusal({
    code: 'auth-missing',
    message: `There is no AWS profile "${name}".`,
    place: origins['s3.profile'] ?? { file: '$AWS_PROFILE' },
    fix: 'Add it to ~/.aws/credentials or ~/.aws/config, or correct the name.',
  });
}

function fixedKeys(keys: AwsKeys, origin: Omit<AwsLogin, 'keys'>, { context }: Services): AwsLogin {
  const checked = checkedKeys(keys, origin, context);
  return { ...origin, keys: async () => checked };
}

function keysOfLogin(login: Login, sessionToken: string | undefined, { context }: Services): AwsLogin {
  const { user, secret, headerName, source, place } = login;
  if (user !== undefined) {
    let checked: Promise<AwsKeys> | undefined;
    const check = (secretAccessKey: string): AwsKeys =>
      checkedKeys({ accessKeyId: user, secretAccessKey, sessionToken }, login, context);
    return { source, place, keys: () => (checked ??= secretOf(login).then(check)) };
  }
  if (typeof secret !== 'string' && headerName === undefined) return printedKeys(secret, { source, place }, context);
  throw refusal({
    code: 'auth-invalid',
    message: 'S3 needs a key id and a secret key.',
    place,
    fix: 'Give the key id as "user" and the secret key as "password", or a "command" that prints both.',
  });
}

/** Reads keys from the spec's `auth`, where a `token` beside the password is the session token of temporary keys. */
function statedKeys(
  deployment: Deployment<MavenSpec>,
  usual: readonly UsualCredentials[],
  services: Services,
): AwsLogin | undefined {
  const auth = statedAuth(deployment);
  const { token, ...pair } = auth ?? {};
  const isTemporary = token !== undefined && pair.password !== undefined;
  const sessionToken = isTemporary
    ? services.secrets.resolve(token, placeOf(deployment.origins, 'auth.token'), 'secret')
    : undefined;
  const login = findLogin(
    isTemporary ? { ...deployment, spec: { ...deployment.spec, auth: pair } } : deployment,
    usual,
    services,
  );
  // The missing secret has been reported.
  if (isTemporary && sessionToken === undefined) throw new DeployerError('refused', []);
  return auth || login ? keysOfLogin(requireReportedLogin(login), sessionToken, services) : undefined;
}

function variableKeys(services: Services): AwsLogin | undefined {
  const id = services.secrets.find(['AWS_ACCESS_KEY_ID'], 'name');
  const secret = services.secrets.find(['AWS_SECRET_ACCESS_KEY'], 'secret');
  if (id && secret) {
    const sessionToken = services.secrets.find(['AWS_SESSION_TOKEN'], 'secret')?.value;
    const keys = { accessKeyId: id.value, secretAccessKey: secret.value, sessionToken };
    return fixedKeys(keys, { source: `from ${id.name} and ${secret.name}`, place: secret.place }, services);
  }
  const half = id ?? secret;
  if (!half) return undefined;
  throw refusal({
    code: 'auth-invalid',
    message: `${half.name} is set, but ${id ? 'AWS_SECRET_ACCESS_KEY' : 'AWS_ACCESS_KEY_ID'} is not.`,
    place: half.place,
    fix: 'Set both, or neither.',
  });
}

function profileKeys({ name, settings }: AwsProfile, services: Services): AwsLogin | undefined {
  // With a role, the profile's own keys serve only to assume it.
  const indirect = INDIRECT_KEYS.find(
    (key) => settings.has(key) && (key === 'role_arn' || !settings.has('aws_access_key_id')),
  );
  if (indirect) {
    throw refusal({
      code: 'auth-invalid',
      message: `The AWS profile "${name}" gets its keys through "${indirect}", which needs AWS's own tools.`,
      place: settings.get(indirect)?.place,
      fix: `Give the spec "auth: {command: [aws, configure, export-credentials, --profile, ${name}]}".`,
    });
  }
  const [id, secret] = [settings.get('aws_access_key_id'), settings.get('aws_secret_access_key')];
  if (!id || !secret) return undefined;
  const keys = {
    accessKeyId: id.value,
    secretAccessKey: secret.value,
    sessionToken: settings.get('aws_session_token')?.value,
  };
  return fixedKeys(keys, { source: `from the AWS profile "${name}"`, place: id.place }, services);
}

/** Finds keys in the spec's `auth`, then the usual variables, then a profile. Instance metadata is never asked. */
export function findAwsLogin(
  deployment: Deployment<MavenSpec>,
  profile: AwsProfile,
  usual: readonly UsualCredentials[],
  services: Services,
): AwsLogin | undefined {
  const login =
    statedKeys(deployment, usual, services) ??
    (profile.isStated ? undefined : variableKeys(services)) ??
    profileKeys(profile, services);
  if (login || services.readsOnly) return login;
  throw refusal({
    code: 'auth-missing',
    message: `There are no keys for ${deployment.destination.url}${profile.isStated ? ` in the AWS profile "${profile.name}"` : ''}.`,
    place: deployment.destination.place,
    fix: 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE. For a role or single sign-on, give the spec "auth: {command: [aws, configure, export-credentials]}".',
  });
}
