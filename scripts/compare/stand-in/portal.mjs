import { unzipSync } from 'fflate';

export const PORTAL_API = '/api/v1/publisher';

const DEPLOYMENT = '00000000-0000-0000-0000-000000000000';

async function bundleOf({ headers, body }) {
  const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
  return Object.entries(unzipSync(new Uint8Array(await form.get('bundle').arrayBuffer())));
}

/** Plays the Central Portal, which accepts every bundle. Gives the reply's body, or undefined for a 404. */
export async function answerAsPortal(request, site) {
  const action = request.path.slice(request.path.indexOf(PORTAL_API) + PORTAL_API.length);
  if (action === '/upload') {
    for (const [name, bytes] of await bundleOf(request)) {
      if (name.split('/').includes('..')) throw new Error(`${name} would leave the repository.`);
      if (!name.endsWith('/')) site.files.set(`/${name}`, Buffer.from(bytes));
    }
    site.isAutomatic = request.query.get('publishingType') === 'AUTOMATIC';
    return DEPLOYMENT;
  }
  if (action === `/deployment/${DEPLOYMENT}` && request.method === 'POST') {
    site.isAutomatic = true;
    return '';
  }
  if (action === '/published') return JSON.stringify({ published: false });
  if (action === '/deployments/files') return JSON.stringify({ deployments: [], pageCount: 0 });
  if (action !== '/status') return undefined;
  const deploymentState = site.isAutomatic ? 'PUBLISHED' : 'VALIDATED';
  return JSON.stringify({ deploymentId: DEPLOYMENT, deploymentState, purls: [], errors: {} });
}
