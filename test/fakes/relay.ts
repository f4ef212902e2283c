import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** A network between a client and a port on loopback, which can be slow and can break. */
export async function relay(targetPort: number, { delayMs = 0 } = {}) {
  const sockets = new Set<Socket>();
  const state = {
    port: 0,
    connections: 0,
    /** Asked for each piece that a client sends, with the count of all its bytes so far. */
    fate: (_sent: number, _piece: Buffer): 'cut' | 'stall' | undefined => undefined,
    /** Can change what the server says. */
    reply: undefined as ((text: string) => Promise<string>) | undefined,
    /** Ends a connection, as if all were said, once the server has sent more than this. */
    maxReplyBytes: Infinity,
  };
  const later = (work: () => void) => (delayMs ? setTimeout(work, delayMs) : work());
  const server = createServer({ noDelay: true }, (client) => {
    state.connections++;
    const target = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
    let [sent, isStalled] = [0, false];
    client.on('data', (piece) => {
      sent += piece.length;
      const fate = isStalled ? 'stall' : state.fate(sent, piece);
      isStalled = fate === 'stall';
      if (fate === 'cut') client.destroy();
      if (!fate) target.write(piece);
    });
    let received = 0;
    target.on('data', async (piece) => {
      received += piece.length;
      if (received > state.maxReplyBytes) return target.destroy();
      const passed = state.reply ? await state.reply(String(piece)) : piece;
      later(() => client.write(passed));
    });
    client.on('close', () => target.end());
    target.on('close', () => later(() => client.end()));
    for (const socket of [client, target]) sockets.add(socket.on('error', () => undefined));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  state.port = (server.address() as AddressInfo).port;
  return state;
}
