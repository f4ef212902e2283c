import type { ClientChannel } from 'ssh2';
import { Interrupted, Rejected } from '../session/session.js';
import type { Link } from './link.js';

const MAX_TEXT_BYTES = 4096;
const LINE_FEED = 10;

/** Quotes a path for a POSIX shell, so that no program takes it for an option. */
export const shellPath = (path: string): string =>
  `'${(path.startsWith('/') ? path : `./${path}`).replaceAll("'", "'\\''")}'`;

/** A program that runs on the server. */
export class RemoteCommand {
  readonly #output: AsyncIterator<Buffer>;
  readonly #closed: Promise<void>;
  #unread: Buffer = Buffer.alloc(0);
  #errorOutput = '';
  #exitCode: number | null | undefined;

  private constructor(
    private readonly link: Link,
    private readonly channel: ClientChannel,
  ) {
    this.#output = channel.iterator({ destroyOnReturn: false });
    this.#closed = new Promise((resolve) => channel.on('close', resolve));
    channel.on('error', (thrown: Error) => link.drop(thrown.message));
    channel.on('exit', (code: number | null) => {
      this.#exitCode = code;
    });
    channel.stderr.on('data', (chunk: Buffer) => {
      this.#errorOutput = (this.#errorOutput + chunk).slice(0, MAX_TEXT_BYTES);
    });
  }

  static start(link: Link, commandLine: string): Promise<RemoteCommand> {
    return link.wait((resolve, reject) =>
      link.client.exec(commandLine, (thrown, channel) =>
        thrown ? reject(new Interrupted(thrown.message)) : resolve(new RemoteCommand(link, channel)),
      ),
    );
  }

  /** Reads at least one byte, and at most `limit`. Fails if the program has ended. */
  async read(limit: number): Promise<Buffer> {
    if (this.#unread.length === 0) {
      const next = await this.#nextOutput();
      if (next.done) {
        await this.finish();
        throw new Rejected('the program on the server ended without an answer');
      }
      this.#unread = next.value;
    }
    const bytes = this.#unread.subarray(0, limit);
    this.#unread = this.#unread.subarray(bytes.length);
    return bytes;
  }

  async readLine(): Promise<string> {
    const bytes: number[] = [];
    while (bytes.length < MAX_TEXT_BYTES && bytes.at(-1) !== LINE_FEED) bytes.push(...(await this.read(1)));
    return Buffer.from(bytes).toString().trimEnd();
  }

  /** Returns early if the program has ended; the next read tells why. */
  write(bytes: Uint8Array | string): Promise<void> {
    return this.link.wait((resolve) => {
      if (!this.channel.writable) return resolve();
      const done = (): void => {
        this.channel.off('close', done);
        resolve();
      };
      this.channel.on('close', done).write(bytes, done);
    });
  }

  /** Waits for the end, and fails unless the program succeeded. */
  async finish(): Promise<void> {
    this.channel.end();
    await this.#drain();
    if (this.#exitCode === 0) return;
    if (typeof this.#exitCode !== 'number') throw new Interrupted('the program on the server was cut off');
    throw new Rejected(this.#errorOutput.replace(/\s+/g, ' ').trim() || `exit code ${this.#exitCode}`);
  }

  /** Frees the channel, of which a server grants only a few. */
  async abandon(): Promise<void> {
    if (!this.link.isOpen) return;
    this.channel.close();
    await this.#drain().catch(() => undefined);
  }

  async #drain(): Promise<void> {
    while (!(await this.#nextOutput()).done);
    await this.link.wait<void>((resolve) => this.#closed.then(resolve));
  }

  #nextOutput(): Promise<IteratorResult<Buffer>> {
    return this.link.wait((resolve) =>
      this.#output.next().then(resolve, () => resolve({ done: true, value: undefined })),
    );
  }
}
