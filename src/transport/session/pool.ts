import { setMaxListeners } from 'node:events';
import pLimit, { type LimitFunction } from 'p-limit';
import { Interrupted, type Protocol, type Session } from './session.js';

interface PooledSession {
  session: Session;
  /** Limits the parallel operations to what the session can carry. */
  limit: LimitFunction;
  load: number;
}

/** Opens connections as the work needs them, and keeps them for the run. */
export class SessionPool {
  readonly #closing = new AbortController();
  readonly #signal: AbortSignal;
  #members: PooledSession[] = [];
  #maxSessions: number;
  #opening: Promise<void> | undefined;

  constructor(
    private readonly protocol: Protocol,
    signal: AbortSignal,
  ) {
    this.#maxSessions = protocol.maxSessions;
    this.#signal = AbortSignal.any([signal, this.#closing.signal]);
    setMaxListeners(0, this.#signal);
  }

  async use<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const member = await this.#take();
    try {
      return await member.limit(() => {
        if (!member.session.isOpen) throw new Interrupted('the connection was closed');
        return work(member.session);
      });
    } finally {
      member.load--;
    }
  }

  close(): void {
    for (const { session } of this.#members) session.close();
    this.#closing.abort();
  }

  async #take(): Promise<PooledSession> {
    for (;;) {
      this.#signal.throwIfAborted();
      this.#members = this.#members.filter(({ session }) => session.isOpen);
      const [idlest] = this.#members.toSorted((a, b) => a.load - b.load);
      if (idlest && (idlest.load < idlest.session.maxOperations || this.#members.length >= this.#maxSessions)) {
        idlest.load++;
        return idlest;
      }
      // One login at a time: a wrong password tried many times at once can lock an account.
      this.#opening ??= this.#open().finally(() => {
        this.#opening = undefined;
      });
      await this.#opening;
    }
  }

  async #open(): Promise<void> {
    try {
      const session = await this.protocol.open(this.#signal);
      if (!session.isOpen) throw new Interrupted('the server closed the connection after the login');
      this.#members.push({ session, limit: pLimit(session.maxOperations), load: 0 });
    } catch (thrown) {
      const working = this.#members.filter(({ session }) => session.isOpen).length;
      if (working === 0) throw thrown;
      // Servers limit the connections of one client, so go on with those that are open.
      this.#maxSessions = working;
    }
  }
}
