import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * A proxy on loopback for a store's URL. `received` is the text that the server has sent through it. After `cut` it
 * drops whatever either side sends, and `onSend` sees each message of the client before it is passed on. `hangUp` ends
 * the connections, and the cut with them.
 */
export async function proxyFor(store, onTestFinished) {
  const url = new URL(store);
  const serverPort = Number(url.port);
  const sockets = [];
  let isCut = false;
  function hangUp() {
    for (const socket of sockets) socket.destroy();
    isCut = false;
  }
  function close() {
    hangUp();
    server.close();
  }
  const proxy = { url: '', received: '', onSend: (text) => void text, cut: () => (isCut = true), hangUp, close };

  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: serverPort, host: '127.0.0.1', noDelay: true });
    sockets.push(client, upstream);
    client.on('data', (bytes) => {
      if (isCut) return;
      proxy.onSend(bytes.toString('latin1'));
      upstream.write(bytes);
    });
    upstream.on('data', (bytes) => {
      proxy.received += bytes.toString('latin1');
      if (!isCut) client.write(bytes);
    });
    client.on('error', () => {}).on('close', () => isCut || upstream.destroy());
    upstream.on('error', () => {}).on('close', () => isCut || client.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(close);
  url.port = String(server.address().port);
  proxy.url = url.href;
  return proxy;
}
