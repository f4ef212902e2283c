import type { SonatypeSpec } from '../../config/types.js';
import { settleAll } from '../../core/collections.js';
import { noneIfFailed, type Problem, refusal } from '../../core/diagnostics.js';
import { formatCoordinates } from '../../formats/maven/coordinates.js';
import type { Deployment, Publication } from '../../model/plan.js';
import type { Signer } from '../../signing/signer.js';
import type { Transport } from '../../transport/transport.js';
import type { Connection, PreparedPublication, Services, Transfer } from '../target.js';
import { Bundle, isOurName } from './bundle.js';
import { checkKeysForCentral } from './central-key.js';
import { Journal } from './journal.js';
import type { PortalApi, PortalDeployment } from './portal-api.js';
import { heldProblem, isPublic, PortalTransfer } from './portal-transfer.js';
import { requireSameRelease, verifyStaged, warnNotPublished } from './published.js';

const publicHolderOf = ({ coordinates }: Publication, deployments: PortalDeployment[]): PortalDeployment | undefined =>
  deployments.find((each) => isPublic(each) && each.coordinates.includes(formatCoordinates(coordinates)));

/** Releases to Maven Central: finds out where a release stands, so that a run does only what is left. */
export class Portal implements Connection {
  readonly #journal: Journal;
  /** `group:artifactId:version` */
  readonly #published = new Set<string>();

  constructor(
    private readonly api: PortalApi,
    /** Where published files can be read without the Portal. */
    private readonly mirror: Transport | undefined,
    private readonly deployment: Deployment<SonatypeSpec>,
    private readonly services: Services,
  ) {
    this.#journal = new Journal(deployment.destination.url, services);
  }

  async probe(signers: ReadonlyMap<Publication, Signer>): Promise<void> {
    const ask = async ({ coordinates }: Publication): Promise<void> => {
      if (await this.api.isPublished(coordinates)) this.#published.add(formatCoordinates(coordinates));
    };
    // The first question alone proves the credentials.
    const { publications } = this.deployment;
    const asking = settleAll(publications.slice(0, 1).map(ask)).then(() => settleAll(publications.slice(1).map(ask)));
    await settleAll<unknown>([asking, checkKeysForCentral(this.deployment, signers, this.services)]);
  }

  async inspect(publications: PreparedPublication[]): Promise<Transfer> {
    const whole = new Bundle(publications);
    const related = await this.#related(whole);
    const sameAs = ({ name }: Bundle): PortalDeployment | undefined =>
      related.find((each) => each.name === name && each.state !== 'FAILED');
    const isTaken = (publication: Publication): boolean =>
      this.#published.has(formatCoordinates(publication.coordinates)) ||
      publicHolderOf(publication, related) !== undefined;

    const accepted = related.find((each) => each.name === whole.name && isPublic(each));
    const taken = accepted ? [] : publications.filter(isTaken);
    await settleAll(taken.map((publication) => this.#requireSame(publication, related)));
    const bundle = taken.length === 0 ? whole : new Bundle(publications.filter((each) => !taken.includes(each)));
    const adopted = accepted ?? sameAs(bundle);
    const others = related.filter((each) => each !== adopted && !isPublic(each) && bundle.overlaps(each));
    const foreign = others.find(({ name, state }) => !isOurName(name) && state !== 'FAILED');
    if (foreign && !adopted) throw refusal(heldProblem(foreign));
    const outdated = adopted ? [] : others.filter(({ name }) => isOurName(name));
    return new PortalTransfer(
      this.api,
      this.#journal,
      { bundle, adopted, outdated },
      this.deployment,
      this.services.context,
    );
  }

  async verify(publications: PreparedPublication[]): Promise<Problem[]> {
    const bundle = new Bundle(publications);
    const live = (await this.#related(bundle)).filter(({ state }) => state !== 'FAILED');
    const found = live.find(({ name }) => name === bundle.name) ?? (live.length === 1 ? live[0] : undefined);
    if (found && !isPublic(found)) warnNotPublished('deployment', found.id, this.services.context);
    return verifyStaged(this.api.files(found?.id), publications, this.services.context);
  }

  /** The deployments that have any of our coordinates: those that a run here remembers, and the newest on the server. */
  async #related(bundle: Bundle): Promise<PortalDeployment[]> {
    const remembered = this.#journal.entries.filter((entry) => bundle.overlaps(entry));
    const [known, listed] = await Promise.all([
      settleAll(
        remembered.map(async ({ id, name, coordinates }) => {
          const found = await this.api.status(id);
          return found ? [{ ...found, name, coordinates }] : [];
        }),
      ),
      // Without the list, an earlier deployment is still found: the Portal names it when it rejects a second one.
      this.api.list(1).catch(noneIfFailed),
    ]);
    const unknown = (listed ?? []).filter(
      (each) => bundle.overlaps(each) && !remembered.some(({ id }) => id === each.id),
    );
    return [...known.flat(), ...unknown];
  }

  #requireSame(publication: PreparedPublication, related: PortalDeployment[]): Promise<void> {
    const places = [...(this.mirror ? [this.mirror] : []), this.api.files(publicHolderOf(publication, related)?.id)];
    return requireSameRelease(publication, places, 'Maven Central', this.services.context);
  }
}
