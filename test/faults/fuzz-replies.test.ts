import fc from 'fast-check';
import { test } from 'vitest';
import { deploy } from '../../src/index.js';
import { applyEdits, edits, expectResultOrDiagnostic, RUNS } from './damage.js';
import { SCENARIOS, SECRETS } from './scenarios.js';

/** The same JSON with one value, chosen by `at`, replaced. */
function withOtherValue(body: string, at: number, value: unknown) {
  let count = 0;
  const parsed = JSON.parse(body, (_, item) => {
    count++;
    return item;
  });
  let index = Math.floor(at * count);
  return JSON.stringify(parsed, (_, item) => (index-- === 0 ? value : item));
}

const damage = fc.oneof(
  edits.map((list) => (body) => applyEdits(body, list)),
  fc.tuple(fc.nat(99), fc.jsonValue({ maxDepth: 2 })).map(
    ([at, value]) =>
      (body) =>
        /^[[{]/.test(String(body)) ? withOtherValue(String(body), at / 100, value) : '',
  ),
);

test.each(['portal', 'nexus', 'artifactory', 'snapshot'])(
  'any reply in the scenario %s gives a result or a diagnostic',
  async (name) => {
    const property = fc.asyncProperty(fc.nat(11), damage, async (hit, change) => {
      const { servers, project, type } = await SCENARIOS[name]();
      let count = 0;
      for (const server of servers) {
        server.intercept = async (_, { serve }) => {
          const reply = await serve();
          return reply.body?.length && count++ === hit ? { ...reply, body: change(reply.body) } : reply;
        };
      }
      const set = [`specs.${type}.retries=0`, ...(type === 'sonatype' ? ['specs.sonatype.waitTimeout=1s'] : [])];
      await expectResultOrDiagnostic(
        deploy(['deployAll'], { cwd: project.root, env: { ...project.env, ...SECRETS }, set }),
      );
    });
    await fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 10 });
  },
);
