import { createHash, generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { posix } from 'node:path';
import ssh2 from 'ssh2';
import { onTestFinished } from 'vitest';

const { OK, EOF, NO_SUCH_FILE, PERMISSION_DENIED, FAILURE } = ssh2.utils.sftp.STATUS_CODE;
const MAX_READ_BYTES = 10_000;

export function newSshKey() {
  const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const text = String(pair.privateKey.export({ type: 'sec1', format: 'pem' }));
  const blob = ssh2.utils.parseKey(text).getPublicSSH();
  const fingerprint = `SHA256:${createHash('sha256').update(blob).digest('base64').slice(0, -1)}`;
  return { text, fingerprint, line: `ecdsa-sha2-nistp256 ${blob.toString('base64')}` };
}

/** Plain SFTP version 3, without OpenSSH's extensions: it reads in short pieces, and will not rename onto a file. */
export class SftpServer {
  files = new Map<string, Buffer>();
  folders = new Set(['/', '/srv']);
  hostKey = newSshKey();
  password = 'open-sesame';
  method: 'password' | 'keyboard-interactive' = 'password';
  passwordsSeen: string[] = [];
  unreadable: RegExp | undefined;
  port = 0;

  async start() {
    const clients: ssh2.Connection[] = [];
    const server = new ssh2.Server({ hostKeys: [this.hostKey.text] }, (client) => {
      clients.push(client);
      client.on('error', () => undefined).on('authentication', (attempt) => this.#authenticate(attempt));
      client.on('session', (accept) => accept().on('sftp', (open) => this.#serve(open())));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.port = (server.address() as AddressInfo).port;
    onTestFinished(() => {
      server.close();
      for (const client of clients) client.end();
    });
    return this;
  }

  #authenticate(attempt) {
    const judge = (password: string) => {
      this.passwordsSeen.push(password);
      return attempt.username === 'ada' && password === this.password
        ? attempt.accept()
        : attempt.reject([this.method]);
    };
    if (attempt.method !== this.method) attempt.reject([this.method]);
    else if (attempt.method === 'password') judge(attempt.password);
    else attempt.prompt([{ prompt: 'Password: ', echo: false }], ([answer]) => judge(answer));
  }

  #serve(sftp) {
    const { files, folders } = this;
    const bytesOf = (handle: Buffer) => files.get(String(handle)) ?? Buffer.alloc(0);
    sftp.on('OPEN', (id, path, flags) => {
      if (this.unreadable?.test(path)) return sftp.status(id, PERMISSION_DENIED);
      if (flags & ssh2.utils.sftp.OPEN_MODE.CREAT && folders.has(posix.dirname(path))) files.set(path, Buffer.alloc(0));
      return files.has(path) ? sftp.handle(id, Buffer.from(path)) : sftp.status(id, NO_SUCH_FILE);
    });
    sftp.on('FSTAT', (id, handle) => sftp.attrs(id, { size: bytesOf(handle).length }));
    sftp.on('READ', (id, handle, offset, length) => {
      const piece = bytesOf(handle).subarray(offset, offset + Math.min(length, MAX_READ_BYTES));
      return piece.length > 0 ? sftp.data(id, piece) : sftp.status(id, EOF);
    });
    sftp.on('WRITE', (id, handle, offset, data) => {
      const grown = Buffer.concat([bytesOf(handle)], Math.max(bytesOf(handle).length, offset + data.length));
      grown.set(data, offset);
      files.set(String(handle), grown);
      sftp.status(id, OK);
    });
    sftp.on('CLOSE', (id) => sftp.status(id, OK));
    sftp.on('REMOVE', (id, path) => sftp.status(id, files.delete(path) ? OK : NO_SUCH_FILE));
    sftp.on('MKDIR', (id, path) => {
      if (!folders.has(posix.dirname(path))) return sftp.status(id, NO_SUCH_FILE);
      sftp.status(id, folders.has(path) ? FAILURE : OK);
      folders.add(path);
    });
    sftp.on('RENAME', (id, from, to) => {
      const bytes = files.get(from);
      if (!bytes || files.has(to)) return sftp.status(id, bytes ? FAILURE : NO_SUCH_FILE);
      files.delete(from);
      files.set(to, bytes);
      sftp.status(id, OK);
    });
  }
}
