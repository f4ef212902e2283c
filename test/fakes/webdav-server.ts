import { posix } from 'node:path';
import { MavenServer } from './maven-server.js';
import type { Reply, Seen } from './server.js';

/** A share at `/share`, in which nothing can be made before its parent. */
export class WebDavServer extends MavenServer {
  collections = new Set(['/share']);
  canMove = true;

  serve(request: Seen): Reply {
    const { method, headers } = request;
    const path = request.path.replace(/\/$/, '');
    if (!path.startsWith('/share')) return { status: 403 };
    if (method === 'MKCOL' && this.collections.has(path)) return { status: 405 };
    if (['MKCOL', 'PUT'].includes(method) && !this.collections.has(posix.dirname(path))) return { status: 409 };
    if (method === 'MKCOL') {
      this.collections.add(path);
      return { status: 201 };
    }
    if (method === 'DELETE') return { status: this.files.delete(path) ? 204 : 404 };
    if (method !== 'MOVE' || !this.canMove) return super.serve(request);
    const [bytes, destination] = [
      this.files.get(path),
      decodeURIComponent(new URL(String(headers.destination)).pathname),
    ];
    if (!bytes) return { status: 404 };
    if (headers.overwrite === 'F' && this.files.has(destination)) return { status: 412 };
    this.files.delete(path);
    this.files.set(destination, bytes);
    return { status: 201 };
  }
}
