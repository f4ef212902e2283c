import { Socket } from 'node:net';
import type { Client } from 'ssh2';
import { errorMessage } from '../../core/diagnostics.js';
import { Interrupted } from '../session/session.js';

/** ssh2 writes each packet in several parts. Sending all parts of one tick together saves most system calls. */
export class BatchingSocket extends Socket {
  override write(...args: unknown[]): boolean {
    if (this.writableCorked === 0) {
      this.cork();
      setImmediate(() => this.uncork());
    }
    return Reflect.apply(super.write, this, args);
  }
}

/** One SSH connection. ssh2 leaves some requests unanswered when it breaks, so all waiting goes through `wait`. */
export class Link {
  readonly #waiting = new Set<(reason: Error) => void>();
  #lost: Interrupted | undefined;

  constructor(
    readonly client: Client,
    private readonly socket: Socket,
  ) {
    client.on('error', (thrown) => this.drop(errorMessage(thrown)));
    socket.on('close', () => this.drop('the connection was closed'));
  }

  get isOpen(): boolean {
    return this.#lost === undefined;
  }

  /** Like `new Promise`, but fails when the connection is lost. */
  wait<T>(start: (resolve: (value: T) => void, reject: (reason: Error) => void) => void): Promise<T> {
    if (this.#lost) return Promise.reject(this.#lost);
    let fail: (reason: Error) => void;
    return new Promise<T>((resolve, reject) => {
      fail = reject;
      this.#waiting.add(fail);
      try {
        start(resolve, reject);
      } catch (thrown) {
        this.drop(errorMessage(thrown));
      }
    }).finally(() => this.#waiting.delete(fail));
  }

  drop(why: string): Interrupted {
    this.#lost ??= new Interrupted(why);
    for (const fail of this.#waiting) fail(this.#lost);
    this.socket.destroy();
    return this.#lost;
  }

  close(): void {
    if (this.isOpen) this.client.end();
    this.drop('the connection was closed');
  }
}
