import type { Endpoint, NodeCall } from '../core/endpoint.js';
import type { Row } from '../core/row.js';
import type { Caller } from '../core/session.js';
import type { RemoteSettings } from '../remote/settings.js';
import { once } from './once.js';
import { BUILT_IN, loadContinuities } from './services.js';

/** A node on another machine. Its code is loaded on first use, so a program with no such node does not pay for it. */
export function remoteNode(node: RemoteSettings, caller: Caller): Endpoint {
  let loaded: Endpoint | undefined;
  const load = once(async () => {
    const { RemoteNode } = await import('../remote/client/node.js');
    loaded = new RemoteNode(node, caller, [...BUILT_IN.keys()], await loadContinuities());
    return loaded;
  });
  let isUsed = false;
  function whenLoaded<Result>(call: (endpoint: Endpoint) => Promise<Result>): Promise<Result> {
    isUsed = true;
    return load().then(call);
  }
  async function* findWhenLoaded(call: NodeCall): AsyncGenerator<Row[]> {
    yield* await whenLoaded((it) => Promise.resolve(it.find(call)));
  }
  return {
    node,
    process: (call) => whenLoaded((it) => it.process(call)),
    find: (call) => loaded?.find(call) ?? findWhenLoaded(call),
    noteRefused: (view, request) => whenLoaded((it) => it.noteRefused(view, request)),
    withLock: (call) => whenLoaded((it) => it.withLock(call)),
    callCatalog: (name, argument) => whenLoaded((it) => it.callCatalog(name, argument)),
    close: async () => (isUsed ? (await load()).close() : { failures: [], hasDroppedWork: false }),
  };
}
