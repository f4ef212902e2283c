import { cached } from '../core/collections.js';
import type { Deployment, Publication } from '../model/plan.js';
import { findKeySource } from '../signing/key-source.js';
import type { Signer } from '../signing/signer.js';
import type { Services } from '../targets/target.js';

/**
 * Finds the signer of each publication that is signed. A key is unlocked once, however many specs and modules use it.
 */
export async function findSigners(
  deployments: readonly Deployment[],
  { context, secrets, rootFolder }: Services,
): Promise<Map<Publication, Signer>> {
  const byKey = new Map<string, Promise<Signer>>();
  const signers = new Map<Publication, Signer>();
  for (const { destination, publications } of deployments) {
    for (const publication of publications) {
      const { signing } = publication;
      const signer = await context.diagnostics.collect(() => {
        const request = signing && {
          ...signing,
          isRequired: signing.isRequired || destination.wellKnown === 'mavenCentral',
        };
        const source = request && findKeySource(request, secrets, rootFolder, context);
        if (!source) return undefined;
        return cached(byKey, JSON.stringify({ ...source, place: undefined }), async () =>
          (await import('../signing/load-signer.js')).loadSigner(source, context),
        );
      });
      if (signer) signers.set(publication, signer);
    }
  }
  return signers;
}
