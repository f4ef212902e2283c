import { fstatSync, writeSync } from 'node:fs';
import { errorCode } from '../core/diagnostics.js';

/**
 * Standard output or standard error. Node takes a tenth of a quick command's time to load its streams, so a result
 * that goes to a pipe or a file is written without them.
 */
class StandardStream {
  #stream: NodeJS.WriteStream | undefined;

  constructor(
    private readonly name: 'stdout' | 'stderr',
    private readonly descriptor: number,
  ) {}

  get stream(): NodeJS.WriteStream {
    // A reader such as `head` may close the pipe early, which must not stop a deploy.
    this.#stream ??= process[this.name].on('error', (thrown) => {
      if (errorCode(thrown) !== 'EPIPE') throw thrown;
    });
    return this.#stream;
  }

  get isTerminal(): boolean {
    return !this.#isPipeOrFile() && this.stream.isTTY === true && process.env.TERM !== 'dumb';
  }

  write(text: string): void {
    // Progress goes to stderr during the uploads, and a slow reader must not hold those up.
    if (this.name === 'stderr' || !this.#isPipeOrFile()) return void this.stream.write(text);
    let rest = Buffer.from(text);
    try {
      while (rest.length > 0) rest = rest.subarray(writeSync(this.descriptor, rest));
    } catch (thrown) {
      // A full pipe that does not block gives EAGAIN. The stream waits until it has room.
      if (errorCode(thrown) === 'EAGAIN') this.stream.write(rest);
      else if (errorCode(thrown) !== 'EPIPE') throw thrown;
    }
  }

  flushed(): Promise<void> {
    return new Promise((resolve) => (this.#stream ? this.#stream.write('', () => resolve()) : resolve()));
  }

  /** False once the stream is in use, so that the output stays in order. */
  #isPipeOrFile(): boolean {
    return !this.#stream && process.platform !== 'win32' && !fstatSync(this.descriptor).isCharacterDevice();
  }
}

export const stdout: StandardStream = new StandardStream('stdout', 1);
export const stderr: StandardStream = new StandardStream('stderr', 2);

export type { StandardStream };
