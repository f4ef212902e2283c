import { runInNewContext } from 'node:vm';
import { errorCode, type Problem, refusal } from './diagnostics.js';

/** Refuses with `problem` if `work` takes too long. Only the `vm` module can interrupt a running regular expression. */
export function withinSeconds<T>(seconds: number, problem: Problem, work: () => T): T {
  try {
    return runInNewContext('work()', { work }, { timeout: seconds * 1000 });
  } catch (thrown) {
    throw errorCode(thrown) === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? refusal(problem) : thrown;
  }
}
