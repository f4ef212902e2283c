/** A secret that is fetched when it is first needed, and again if it expires during the run. */
export class ShortLivedSecret {
  #current: Promise<string> | undefined;
  readonly #successors = new Map<string, Promise<string>>();

  constructor(private readonly fetch: () => Promise<string>) {}

  current(): Promise<string> {
    this.#current ??= this.fetch();
    return this.#current;
  }

  /** Fetches a new secret, and returns whether it differs. All requests that held the expired one share one fetch. */
  async renew(expired: string): Promise<boolean> {
    let successor = this.#successors.get(expired);
    if (!successor) {
      successor = this.fetch();
      this.#successors.set(expired, successor);
      this.#current = successor;
    }
    return (await successor) !== expired;
  }
}
