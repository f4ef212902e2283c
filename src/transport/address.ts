import { secretName } from '../config/secrets.js';
import { type Place, refusal } from '../core/diagnostics.js';

const SCHEMES = ['https:', 'http:', 'file:'];
const UNENCRYPTED = ['http:'];

const isLoopback = ({ hostname }: URL): boolean =>
  hostname === 'localhost' || hostname === '[::1]' || /^127(\.\d+){3}$/.test(hostname);

/** Whether others on the way could read or change what is sent. */
export const isInsecure = (url: URL): boolean => UNENCRYPTED.includes(url.protocol) && !isLoopback(url);

/** A repository's URL in its one spelling, without a final slash. Refuses one that cannot or should not be used. */
export function parseAddress(text: string, place: Place | undefined, allowInsecure: boolean | undefined): string {
  const invalid = (message: string, fix: string): Error => refusal({ code: 'url-invalid', message, place, fix });
  if (secretName(text))
    throw invalid('An address cannot be a secret, as it is shown.', `Write \${env.${secretName(text)}}.`);
  if (!URL.canParse(text) || !/^[a-z]+:\/\//i.test(text)) {
    throw invalid('This address is not a URL.', 'Start it with https://, or with ./ for a folder.');
  }
  const url = new URL(text);
  if (!SCHEMES.includes(url.protocol)) {
    throw invalid(`The scheme "${url.protocol}" is not supported.`, `Use one of ${SCHEMES.join(' ')}`);
  }
  if (url.password || url.username) throw invalid('The URL holds credentials.', 'Move them to "auth".');
  if (url.search || url.hash) throw invalid('The URL has a "?" or "#" part.', "Give the repository's base address.");
  if (isInsecure(url) && !allowInsecure) {
    throw refusal({
      code: 'url-insecure',
      message: `${url.href} is not encrypted, so credentials and files could be read or changed on the way.`,
      place,
      fix: 'Use https, or set "allowInsecureProtocol: true" in the spec.',
    });
  }
  return url.href.replace(/(?<!\/)\/+$/, '');
}

export const joinUrl = (base: string, path: string): string =>
  `${base}/${path.split('/').map(encodeURIComponent).join('/')}`;
