import type { SonatypeSpec } from '../../config/types.js';
import { settleAll, unique } from '../../core/collections.js';
import { noneIfFailed, type Problem, refusal } from '../../core/diagnostics.js';
import { chooseFrom } from '../../core/suggest.js';
import type { Deployment, Publication } from '../../model/plan.js';
import type { Signer } from '../../signing/signer.js';
import { readSmall } from '../../transport/read-small.js';
import type { Transport } from '../../transport/transport.js';
import { verifyPublication } from '../repository/verify.js';
import type { Connection, PreparedPublication, Services, Transfer } from '../target.js';
import { Bundle, isOurName } from './bundle.js';
import { checkKeysForCentral } from './central-key.js';
import { Journal } from './journal.js';
import type { NexusApi, StagingProfile, StagingRepository } from './nexus-api.js';
import { NexusTransfer } from './nexus-transfer.js';
import { requireSameRelease, verifyStaged, warnNotPublished } from './published.js';

function chooseProfile(
  profiles: StagingProfile[],
  { spec, origins, publications }: Deployment<SonatypeSpec>,
): StagingProfile {
  const wanted = spec.stagingProfile;
  const groups = unique(publications.map(({ coordinates }) => coordinates.group));
  const longestFirst = profiles.toSorted((a, b) => b.name.length - a.name.length);
  const matches =
    wanted === undefined
      ? unique(groups.map((group) => longestFirst.find(({ name }) => `${group}.`.startsWith(`${name}.`))))
      : [profiles.find(({ id, name }) => id === wanted || name === wanted)];
  if (matches.length === 1 && matches[0]) return matches[0];
  throw refusal({
    code: 'staging-profile',
    message:
      wanted === undefined
        ? `No single staging profile of this account matches ${groups.join(' and ')}.`
        : `There is no staging profile "${wanted}".`,
    place: origins.stagingProfile ?? origins.type,
    fix: `Set "stagingProfile". ${chooseFrom(
      wanted ?? '',
      profiles.map(({ name }) => name),
      'profiles',
    )}`,
  });
}

/** Releases through the staging of Nexus 2: finds out where a release stands, so that a run does only what is left. */
export class Nexus implements Connection {
  readonly #journal: Journal;
  #profile: Promise<StagingProfile> | undefined;

  constructor(
    private readonly api: NexusApi,
    private readonly mirror: Transport | undefined,
    private readonly deployment: Deployment<SonatypeSpec>,
    private readonly services: Services,
  ) {
    this.#journal = new Journal(deployment.destination.url, services);
  }

  async probe(signers: ReadonlyMap<Publication, Signer>): Promise<void> {
    await this.#findProfile();
    if (this.deployment.destination.wellKnown) await checkKeysForCentral(this.deployment, signers, this.services);
  }

  async inspect(publications: PreparedPublication[]): Promise<Transfer> {
    const { context } = this.services;
    const whole = new Bundle(publications);
    const related = await this.#related(whole);
    const taken = related.some(({ name, state }) => name === whole.name && state === 'released')
      ? publications
      : await this.#released(publications);
    const bundle = new Bundle(publications.filter((each) => !taken.includes(each)));
    const unreleased = related.filter((each) => each.state !== 'released' && bundle.overlaps(each));
    const adopted = unreleased.find(({ name }) => name === bundle.name);
    const findings = {
      bundle,
      adopted,
      outdated: unreleased.filter((each) => each !== adopted),
      profile: await this.#findProfile(),
    };
    return new NexusTransfer(this.api, this.#journal, findings, this.deployment, context);
  }

  async verify(publications: PreparedPublication[]): Promise<Problem[]> {
    const { context } = this.services;
    const staged = (await this.#related(new Bundle(publications))).find(({ state }) => state === 'closed');
    if (staged) {
      warnNotPublished('staging repository', staged.id, context);
      return verifyStaged(this.api.content(staged.id), publications, context);
    }
    const releases = await this.#releases();
    if (releases)
      return (
        await settleAll(
          publications.map((each) => verifyPublication(releases, each, { generatesMetadata: true }, context)),
        )
      ).flat();
    const fix = 'Set "downloadUrl" to the repository that releases go to.';
    throw refusal({
      code: 'key-missing',
      message: 'Nexus does not say where its releases can be read.',
      place: this.deployment.origins.type,
      fix,
    });
  }

  #findProfile(): Promise<StagingProfile> {
    this.#profile ??= this.api.profiles().then((profiles) => chooseProfile(profiles, this.deployment));
    return this.#profile;
  }

  async #releases(): Promise<Transport | undefined> {
    const { target } = await this.#findProfile();
    return this.mirror ?? (target === undefined ? undefined : this.api.content(target));
  }

  /** Those that are released already. Refuses if one was released with other files. */
  async #released(publications: PreparedPublication[]): Promise<PreparedPublication[]> {
    const releases = await this.#releases();
    if (!releases) return [];
    const found = await settleAll(
      publications.map(async (publication) => {
        const pom = await readSmall(releases, publication.files.at(-1)?.path ?? '').catch(noneIfFailed);
        if (pom)
          await requireSameRelease(publication, [releases], this.deployment.destination.url, this.services.context);
        return pom ? [publication] : [];
      }),
    );
    return found.flat();
  }

  /** Our own staging repositories with any of these coordinates. One that is gone after we asked to release it is released. */
  async #related(bundle: Bundle): Promise<(StagingRepository & { coordinates: string[] })[]> {
    const remembered = this.#journal.entries;
    const listed = (await this.api.list()).map((each) => ({
      coordinates: [],
      ...each,
      ...remembered.find(({ id }) => id === each.id),
    }));
    const gone = remembered.filter(({ id, isCommitted }) => isCommitted && !listed.some((each) => each.id === id));
    const all = [...listed, ...gone.map((entry) => ({ ...entry, state: 'released', isTransitioning: false }))];
    return all.filter((each) => isOurName(each.name) && bundle.overlaps(each));
  }
}
