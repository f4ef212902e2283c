import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { unzipSync } from 'fflate';

const DEPLOYMENT = '00000000-0000-0000-0000-000000000000';

async function unpackBundle(request, folder) {
  const headers = { 'content-type': request.headers['content-type'] };
  const form = await new Response(await buffer(request), { headers }).formData();
  const entries = unzipSync(new Uint8Array(await form.get('bundle').arrayBuffer()));
  for (const [name, bytes] of Object.entries(entries)) {
    if (name.endsWith('/')) continue;
    if (name.split('/').includes('..')) throw new Error(`${name} would leave the folder.`);
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
}

async function answer(request, folder) {
  const action = new URL(request.url, 'http://127.0.0.1').pathname.split('/').at(-1);
  if (action === 'upload') return unpackBundle(request, folder).then(() => DEPLOYMENT);
  if (action === 'published') return JSON.stringify({ published: false });
  if (action !== 'status') throw new Error(`${request.url} is not known.`);
  return JSON.stringify({ deploymentId: DEPLOYMENT, deploymentState: 'PUBLISHED', purls: [], errors: {} });
}

/** Plays the Central Portal on loopback while `use` runs, and unpacks each bundle into the folder. */
export async function withPortal(folder, use) {
  const server = createServer((request, response) =>
    answer(request, folder).then(
      (body) => response.end(body),
      (error) => response.writeHead(400).end(error.message),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await use(`http://127.0.0.1:${server.address().port}`);
  } finally {
    server.close().closeAllConnections();
  }
}
