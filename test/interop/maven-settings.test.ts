import { expect, test } from 'vitest';
import { mavenServer } from '../fakes/maven-server.js';
import { basic } from '../fakes/server.js';
import { mvn, serverXml } from '../support/maven.js';
import { library } from '../support/sandbox.js';

test('a password that Maven has encrypted logs in', async () => {
  const password = 'a long pass & phrase, of several blocks';
  const server = await mavenServer();
  server.authorization = basic('ada', password);
  const project = library(server.spec('auth: {serverId: company}'));
  const encrypt = async (option: string, text: string) =>
    String(/\{.*\}/.exec((await mvn(project, [option, text])).stdout));
  const master = await encrypt('--encrypt-master-password', 'master words');
  project.write({ '~/.m2/settings-security.xml': `<settingsSecurity><master>${master}</master></settingsSecurity>` });
  const entry = serverXml('company', {
    user: 'ada',
    password: `Expires in May ${await encrypt('--encrypt-password', password)}`,
  });
  await project
    .write({ '~/.m2/settings.xml': `<settings><servers>${entry}</servers></settings>` })
    .succeed('deployAll');
  expect(server.files.size).toBe(12);
});
