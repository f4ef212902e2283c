import { matchesWildcards } from './patterns.js';

/** Tools and CI steps keep logins and keys under these names. */
const SECRET_FILES = [
  '.env',
  '.env.*',
  '.envrc',
  '.netrc',
  '_netrc',
  '.npmrc',
  '.pypirc',
  '.git-credentials',
  '.credentials',
  'local.properties',
  'secrets.properties',
  'keystore.properties',
  'signing.properties',
  'settings-security.xml',
  'gha-creds-*.json',
  'secring.*',
  '*.keystore',
  'id_rsa',
  'id_dsa',
  'id_ecdsa',
  'id_ed25519',
];
const SECRET_FOLDERS = ['.git', '.ssh', '.gnupg', '.aws', '.m2', '.gradle', '.deployer'];
const TEMPLATE = /\.(example|sample|template|dist)$/;

/** Whether a file or folder of this name is known to hold secrets. */
export function holdsSecrets(name: string): boolean {
  const lowerCase = name.toLowerCase();
  if (SECRET_FOLDERS.includes(lowerCase)) return true;
  return !TEMPLATE.test(lowerCase) && SECRET_FILES.some((pattern) => matchesWildcards(pattern, lowerCase));
}
