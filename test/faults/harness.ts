import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import type { Interceptor } from '../fakes/server.js';
import { signingKey } from '../support/central.js';
import { verify } from '../support/keys.js';
import { CLI } from '../support/sandbox.js';
import { texts } from '../support/xml.js';
import { SECRETS, type World } from './scenarios.js';

type Files = Map<string, Buffer>;
type Fault = (tools: Parameters<Interceptor>[1] & { kill(): void; coin: boolean }) => ReturnType<Interceptor>;

export const FAULTS: Record<string, Fault> = {
  async kill({ serve, kill, coin }) {
    if (coin) await serve();
    kill();
    return 'handled';
  },
  reset({ response }) {
    response.socket?.resetAndDestroy();
    return 'handled';
  },
  stall: () => 'handled',
  429: () => ({ status: 429, headers: { 'retry-after': '0' } }),
  500: () => ({ status: 500 }),
  'stored, but 502': async ({ serve }) => ({ status: 502, reason: `after ${(await serve()).status}` }),
  async 'cut-off reply'({ serve, response }) {
    const { status, headers, body = '' } = await serve();
    const bytes = Buffer.from(body);
    response.writeHead(status, { ...headers, 'content-length': bytes.length + 1 });
    response.flushHeaders();
    response.socket?.end(bytes.subarray(0, bytes.length >> 1));
    return 'handled';
  },
};

const isMetadata = (path: string) => path.includes('maven-metadata.xml');
const isCompanion = (path: string) => /\.(asc|md5|sha1)$/.test(path);
const untimed = (path: string) => path.replace(/\d{8}\.\d{6}-\d+/, 'BUILD');

/** The files that consumers are led to, without timestamps in their names: of a snapshot, only its newest listed build. */
function visible(files: Files): Files {
  const metadata = [...files].find(([path]) => path.endsWith('-SNAPSHOT/maven-metadata.xml'))?.[1];
  const [build] = metadata ? texts(metadata.toString(), 'versioning/snapshotVersions/snapshotVersion/value') : [];
  const current = [...files].filter(([path]) => untimed(path) === path || (build && path.includes(build)));
  return new Map(current.map(([path, bytes]) => [untimed(path), bytes]));
}

const listedVersions = (files: Files) =>
  [...files]
    .filter(([path]) => path.endsWith('/lib/maven-metadata.xml'))
    .flatMap(([, bytes]) => texts(bytes.toString(), 'versioning/versions/version'));

/** What must be the same however the run went. */
export function outcomeOf(world: World) {
  const files = visible(world.published());
  const comparable = ([path, bytes]) => [
    path,
    isMetadata(path) || path.endsWith('.asc') ? 'there' : bytes.toString('base64'),
  ];
  return { files: Object.fromEntries([...files].map(comparable)), versions: listedVersions(files) };
}

async function expectValidCompanions(files: Files) {
  for (const [path, bytes] of [...files].filter(([name]) => isCompanion(name))) {
    const [, target, ending] = /^(.*)\.(\w+)$/.exec(path) ?? [];
    if (ending === 'asc') await verify(files.get(target), bytes.toString(), signingKey.publicKey);
    else
      expect(bytes.toString(), path).toBe(
        createHash(ending)
          .update(files.get(target) ?? '')
          .digest('hex'),
      );
  }
}

/** Gives a function that looks at the repository, and notes each promise that is broken at that moment. */
function watch(world: World, expected: ReturnType<typeof outcomeOf>, broken: Set<string>) {
  const seen: Files = new Map();
  return () => {
    const files = world.published();
    for (const [path, bytes] of seen) if (!files.get(path)?.equals(bytes)) broken.add(`${path} changed`);
    for (const [path, bytes] of files) if (!isMetadata(path) && !path.includes('-SNAPSHOT/')) seen.set(path, bytes);
    const lacking = Object.keys(expected.files).filter((path) => !isMetadata(path) && !visible(files).has(path));
    if (lacking.length > 0 && listedVersions(files).some((version) => version !== '0.9'))
      broken.add(`listed without ${lacking}`);
  };
}

export interface Trial {
  fault: string;
  /** The number of the request that it hits. */
  request: number;
  keepsState: boolean;
  /** Varies what the fault leaves open: whether the killed request was stored, and whether the run may retry. */
  coin: boolean;
}

export const secretsFor = (world: World) => ({
  ...SECRETS,
  ...(world.command === 'release' && { GITHUB_TOKEN: world.project.env.GITHUB_TOKEN }),
});

/** Disturbs one request, runs the command again, and holds the result to that of an undisturbed run. */
export async function runTrial(
  world: World,
  { fault, request, keepsState, coin }: Trial,
  expected: ReturnType<typeof outcomeOf>,
) {
  const [env, broken] = [secretsFor(world), new Set<string>()];
  const look = watch(world, expected, broken);
  const settings = [`retries=${Number(coin)}`, ...(fault === 'stall' ? ['timeout=1s'] : [])].flatMap((each) => [
    '--set',
    `specs.${world.type}.${each}`,
  ]);
  const first = world.project.start(process.execPath, [CLI, world.command, ...settings], env);
  const kill = () => void first.child.kill('SIGKILL');
  let count = 0;
  for (const server of world.servers) {
    server.intercept = (_, tools) => {
      look();
      if (count++ !== request) return undefined;
      // Not every request has a time-out that a spec can shorten, so a stalled one is ended from here in the end.
      if (fault === 'stall') setTimeout(() => tools.response.destroy(), 1500);
      return FAULTS[fault]({ ...tools, kill, coin });
    };
  }
  const disturbed = await first.done;
  expect(disturbed.output).not.toContain('[internal]');
  count = Number.POSITIVE_INFINITY;

  const kept = world.project.list('.deployer').map((name) => world.project.read(`.deployer/${name}`));
  const again = await (keepsState ? world.project : (world.forget?.() ?? world.project)).run(world.command, env);
  expect(again.code, `${disturbed.output}\n---\n${again.output}`).toBe(0);
  look();
  expect([...broken]).toEqual([]);
  expect(outcomeOf(world)).toEqual(expected);
  await expectValidCompanions(visible(world.published()));
  world.expectDone?.();
  const text = [disturbed.output, again.output, ...kept, ...world.published().values()].join();
  for (const secret of [env.P, env.T, env.GITHUB_TOKEN, btoa(`${env.U}:${env.P}`), env.SIGNING_KEY.split('\n')[2]])
    expect(text).not.toContain(secret);
}
