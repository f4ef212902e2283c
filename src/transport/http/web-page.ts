import type { Context } from '../../core/context.js';
import { failure } from '../../core/diagnostics.js';
import { requestLabel } from './errors.js';
import type { HttpResponse } from './types.js';

// A gateway that wants a login answers any request with 200 and its sign-in page.

const SNIFFED_BYTES = 1024;
const DESCRIPTOR_ROOT = /<(project|metadata|ivy-module)[\s>]/;
const PAGE_START = /<(!doctype html|html|head|body|script|meta|form)[\s>]/i;

const isWebPage = (text: string): boolean =>
  text.startsWith('<') && !DESCRIPTOR_ROOT.test(text) && PAGE_START.test(text.slice(0, SNIFFED_BYTES));

export const claimsHtml = ({ headers }: HttpResponse): boolean =>
  /^\s*(text\/html|application\/xhtml)/i.test(headers['content-type'] ?? '');

/** Returns the body of a download, and refuses a web page. Some servers call any file HTML, so the start is sniffed. */
export async function fileBodyOf(
  response: HttpResponse,
  path: string,
  { masker }: Context,
): Promise<AsyncIterable<Uint8Array>> {
  if (!claimsHtml(response) || /\.x?html?$/i.test(path)) return response.body;
  const rest = response.body[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < SNIFFED_BYTES) {
    const { done, value } = await rest.next();
    if (done) break;
    start = Buffer.concat([start, value]);
  }
  const text = start.toString().trimStart();
  if (isWebPage(text)) {
    const title = /<title>([^<]{1,200})</i
      .exec(masker.mask(text))?.[1]
      ?.replace(/[\s\p{Cc}]+/gu, ' ')
      .trim();
    const { credentials, method } = response.request;
    throw failure({
      code: 'reply-invalid',
      message: `${requestLabel(method, response.request.url)} was answered with a web page${title ? ` ("${title}")` : ''}, not with the file.`,
      place: credentials?.place,
      fix: `If it is a sign-in page, ${credentials ? `check the credentials (${credentials.source})` : 'give the spec an "auth"'}. Otherwise check that the URL is that of a repository.`,
    });
  }
  return (async function* () {
    yield start;
    yield* { [Symbol.asyncIterator]: () => rest };
  })();
}
