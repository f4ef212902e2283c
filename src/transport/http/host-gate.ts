import pLimit, { type LimitFunction } from 'p-limit';

/** Limits the parallel requests to one host. The limit halves when the host is overloaded, and then slowly recovers. */
export class HostGate {
  readonly #limit: LimitFunction;
  #ceiling: number;
  #halvedAt = Number.NEGATIVE_INFINITY;
  #pausedUntil = 0;
  #successes = 0;

  constructor(concurrency: number) {
    this.#ceiling = concurrency;
    this.#limit = pLimit(concurrency);
  }

  /** Specs that share a host share its limit, which is the lowest of theirs. */
  capAt(concurrency: number): void {
    this.#ceiling = Math.min(this.#ceiling, concurrency);
    if (this.#limit.concurrency > this.#ceiling) this.#limit.concurrency = this.#ceiling;
  }

  /** Runs `work` when a slot is free. `wait` is called to sleep through a pause that the host has asked for. */
  admit<T>(wait: (milliseconds: number) => Promise<void>, work: () => Promise<T>): Promise<T> {
    return this.#limit(async () => {
      while (this.#pausedUntil > performance.now()) await wait(this.#pausedUntil - performance.now());
      return work();
    });
  }

  /** `Retry-After` holds back every request to the host, not only the one that was told. */
  pause(milliseconds: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, performance.now() + milliseconds);
  }

  noteStatus(status: number, startedAt: number): void {
    const { concurrency } = this.#limit;
    if (status === 429 || status === 503) {
      this.#successes = 0;
      // A request from before the last halving says nothing about the present limit.
      if (startedAt <= this.#halvedAt) return;
      this.#halvedAt = performance.now();
      this.#limit.concurrency = Math.ceil(Math.min(concurrency, this.#limit.activeCount) / 2);
    } else if (concurrency < this.#ceiling && ++this.#successes >= 4 * concurrency) {
      this.#successes = 0;
      this.#limit.concurrency = concurrency + 1;
    }
  }
}
