import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FAULTS, outcomeOf, runTrial, secretsFor, type Trial } from './harness.js';
import { SCENARIOS } from './scenarios.js';

// `npm test` tries a seeded sample. `npm run test:faults` tries every fault at every request.
const IS_WHOLE = process.env.FAULTS === 'all';
const SEED = Number(process.env.FAULT_SEED ?? 20263);
const SAMPLE_SIZE = 3;

describe.each(Object.entries(SCENARIOS))('%s', (name, create) => {
  test('ends as an undisturbed run does, whatever happens to one request', async () => {
    const calm = await create();
    await calm.project.succeed(calm.command, secretsFor(calm));
    const [expected, requests] = [outcomeOf(calm), calm.servers.flatMap((server) => server.requests).length];
    expect(Object.keys(expected.files).length).toBeGreaterThanOrEqual(4);

    const coins = fc.sample(fc.boolean(), { seed: SEED, numRuns: requests * 32 });
    const all = Array.from({ length: requests }).flatMap((_, request) =>
      Object.keys(FAULTS).flatMap((fault) =>
        [true, false].map((keepsState) => ({ fault, request, keepsState, coin: coins.pop() }) as Trial),
      ),
    );
    const trials = IS_WHOLE
      ? all
      : fc.sample(fc.constantFrom(...all), { seed: SEED, numRuns: SAMPLE_SIZE, unbiased: true });
    const [waiting, failures] = [[...trials], [] as string[]];
    const work = async () => {
      for (let trial = waiting.shift(); trial; trial = waiting.shift()) {
        await runTrial(await create(), trial, expected).catch((error) =>
          failures.push(`${JSON.stringify(trial)}: ${error.message}`),
        );
      }
    };
    // Much of a trial is waiting.
    await Promise.all(Array.from({ length: 5 }, work));
    if (IS_WHOLE) console.log(`${name}: ${requests} requests, ${trials.length} trials, ${failures.length} failed`);
    expect(failures).toEqual([]);
  });
});
