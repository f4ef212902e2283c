import { unescape as percentDecode } from 'node:querystring';
import { secretName } from '../config/secrets.js';
import { type Place, refusal } from '../core/diagnostics.js';

const SESSION_SCHEMES = ['sftp:', 'scp:', 'ftps:', 'ftp:'];
const BUCKET_SCHEMES = ['s3:', 'gs:', 'gcs:'];
const SCHEMES = [
  'https:',
  'http:',
  'file:',
  'davs:',
  'dav:',
  ...SESSION_SCHEMES,
  ...BUCKET_SCHEMES,
  'artifactregistry:',
];
/** Maps each unencrypted scheme to its encrypted counterpart. */
const ENCRYPTED_FORMS: Record<string, string> = { 'http:': 'https', 'dav:': 'davs', 'ftp:': 'ftps' };

export const isBucket = (url: string): boolean => BUCKET_SCHEMES.some((scheme) => url.startsWith(scheme));

export const isLoopback = ({ hostname }: URL): boolean =>
  hostname === 'localhost' || hostname === '[::1]' || /^127(\.\d+){3}$/.test(hostname);

/** Whether others on the way could read or change what is sent. */
export const isInsecure = (url: URL): boolean => url.protocol in ENCRYPTED_FORMS && !isLoopback(url);

/** Normalises a repository's URL, without a final slash. Refuses one that is invalid or insecure. */
export function parseAddress(text: string, place: Place | undefined, allowInsecure: boolean | undefined): string {
  const invalid = (message: string, fix: string): Error => refusal({ code: 'url-invalid', message, place, fix });
  if (secretName(text))
    throw invalid('An address cannot be a secret, as it is shown.', `Write \${env.${secretName(text)}}.`);
  // Maven writes WebDAV as dav:https://.
  const address = text.replace(/^dav:http(s?):/i, 'dav$1:');
  if (!URL.canParse(address) || !/^[a-z][a-z0-9]*:\/\//i.test(address)) {
    if (/^(sftp|scp):\/\//i.test(address))
      throw invalid('This address is not a URL.', 'Write sftp://host/path, or sftp://host/~/path for one in the home.');
    throw invalid('This address is not a URL.', 'Start it with https://, or with ./ for a folder.');
  }
  const url = new URL(address);
  if (!SCHEMES.includes(url.protocol)) {
    throw invalid(`The scheme "${url.protocol}" is not supported.`, `Use one of ${SCHEMES.join(' ')}`);
  }
  if (url.password || (url.username && !SESSION_SCHEMES.includes(url.protocol)))
    throw invalid('The URL holds credentials.', 'Move them to "auth".');
  if (isBucket(url.href) && !/^[a-z0-9][\w.-]*$/i.test(url.host)) {
    const fix = `Write it as ${url.protocol}//bucket/prefix. Another server goes into "${url.protocol === 's3:' ? 's3' : 'gcs'}.endpoint".`;
    throw invalid('The URL does not start with the name of a bucket.', fix);
  }
  if (url.protocol !== 'file:' && !isBucket(url.href) && !URL.canParse(`http://${url.host}`))
    throw invalid('The URL names no valid host.', `Write it as ${url.protocol}//host/path.`);
  if (/%[01][0-9a-f]/i.test(url.href)) throw invalid('The URL holds a control character.', 'Take it out.');
  if (url.search || url.hash) throw invalid('The URL has a "?" or "#" part.', "Give the repository's base address.");
  if (isInsecure(url) && !allowInsecure) {
    throw refusal({
      code: 'url-insecure',
      message: `${url.href} is not encrypted, so credentials and files could be read or changed on the way.`,
      place,
      fix: `Use ${ENCRYPTED_FORMS[url.protocol]}, or set "allowInsecureProtocol: true" in the spec.`,
    });
  }
  return url.href.replace(/(?<!\/)\/+$/, '');
}

/** Parses the address of a server that hosts buckets. */
export function parseEndpoint(text: string, place: Place | undefined, allowInsecure: boolean | undefined): string {
  if (/^https?:\/\//i.test(text)) return parseAddress(text, place, allowInsecure);
  const fix = 'Write it as https://host, without the name of the bucket.';
  throw refusal({ code: 'url-invalid', message: 'This endpoint is not an HTTP address.', place, fix });
}

export const joinUrl = (base: string, path: string): string =>
  `${base}/${path.split('/').map(encodeURIComponent).join('/')}`;

/** Returns the HTTP address of a WebDAV share or Artifact Registry. Any other URL is returned as it is. */
export const httpForm = (url: string): string =>
  url.replace(/^dav(s?):/, 'http$1:').replace(/^artifactregistry:/, 'https:');

/** The user that an SSH or FTP address names. */
export const userOf = (url: string): string | undefined => percentDecode(new URL(url).username) || undefined;

/** Returns the folder of an SSH or FTP address. It is absolute, unless it starts with `/~` for the user's home. */
export function serverFolder(url: string): string {
  const path = percentDecode(new URL(url).pathname) || '/';
  return /^\/~(\/|$)/.test(path) ? path.slice('/~/'.length) || '.' : path;
}
