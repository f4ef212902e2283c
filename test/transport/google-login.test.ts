import { expect, test } from 'vitest';
import { CloudStorage, GOOGLE_TOKEN, GoogleTokens } from '../fakes/buckets.js';
import { library } from '../support/sandbox.js';

const KEY_FILE = { GOOGLE_APPLICATION_CREDENTIALS: 'key.json' };

async function setUp(more = '') {
  const [server, tokens] = [await new CloudStorage().start(), await new GoogleTokens().start()];
  const project = library(`specs: [{type: maven, ${server.keys()}, ${more}}]`);
  // Should a token be asked of Google itself, the request still ends on loopback.
  project.env.HTTPS_PROXY = '127.0.0.1:1';
  return { server, tokens, project };
}

test("a service account's key gets one token, which is masked", async () => {
  const { server, tokens, project } = await setUp();
  server.disturb('PUT', /\.jar$/, () => ({ status: 503, reason: `Busy with ${GOOGLE_TOKEN}` }));
  const { stderr } = await project.write({ 'key.json': tokens.serviceAccount() }).succeed('deployAll', KEY_FILE);
  expect([server.files.size, tokens.requests.length]).toEqual([12, 1]);
  expect(stderr).toContain('Busy with ***');
});

test("a person's login of gcloud serves", async () => {
  const { server, tokens, project } = await setUp();
  await project
    .write({ '~/.config/gcloud/application_default_credentials.json': tokens.person() })
    .succeed('deployAll');
  expect(server.files.size).toBe(12);
});

test('a key that Google no longer takes, a damaged one and one of another type are refused', async () => {
  const { server, tokens, project } = await setUp();
  const other = await new GoogleTokens().start();
  const refusalOf = (text: string) => project.write({ 'key.json': text }).refuse('deployAll', KEY_FILE);
  expect(await refusalOf(other.serviceAccount().replace(other.url, tokens.url))).toMatch(
    /invalid_grant.*make a new key/s,
  );
  expect(await refusalOf(tokens.serviceAccount().replace('MII', ''))).toContain('is damaged');
  expect(await refusalOf(tokens.serviceAccount().slice(0, 200))).toContain('not JSON');
  expect(await refusalOf('{"type": "external_account"}')).toMatch(
    /"external_account".*gcloud, auth, print-access-token/s,
  );
  expect(server.requests).toEqual([]);
});

test('a missing or expired token, and a password, are refused', async () => {
  const { project } = await setUp();
  expect(await project.refuse('deployAll')).toContain('[auth-missing]');
  expect(await project.refuse('deployAll', { GOOGLE_OAUTH_ACCESS_TOKEN: 'from-yesterday' })).toContain(
    '(from GOOGLE_OAUTH_ACCESS_TOKEN) is wrong or has expired',
  );
  expect(await (await setUp('auth: {user: a, password: secret-one}')).project.refuse('deployAll')).toContain(
    '[auth-invalid]',
  );
});

test("the machine's login is not for a host that is not Google's", async () => {
  const project = library('specs: [{type: maven, repositoryUrl: "artifactregistry://maven.invalid/project/libs"}]');
  const env = { GOOGLE_OAUTH_ACCESS_TOKEN: GOOGLE_TOKEN, HTTPS_PROXY: '127.0.0.1:1' };
  expect(await project.refuse('deployAll', env)).toContain("sent only to Google's hosts");
});
