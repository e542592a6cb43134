import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Passing {
  method: string;
  path: string;
  headers: Record<string, string>;
}

/**
 * Stands between the connector and Label Studio, in either direction. `handle` may send a request
 * on any number of times; returning nothing cuts the connection.
 */
export async function startProxy(
  target: string,
  handle: (request: Passing, send: () => Promise<Response>) => Promise<Response | undefined>,
) {
  const server = createServer(async (incoming, outgoing) => {
    const { host, connection, "content-length": length, ...headers } = incoming.headers;
    const request = { method: incoming.method, path: incoming.url, headers } as Passing;
    try {
      const content = await buffer(incoming);
      const body = content.length > 0 ? content : undefined;
      const response = await handle(request, () =>
        fetch(target + request.path, { ...request, body }),
      );
      if (!response) throw new Error("Cut on purpose.");
      const reply = Buffer.from(await response.arrayBuffer());
      outgoing.writeHead(response.status, { "content-type": "application/json" }).end(reply);
    } catch {
      outgoing.destroy();
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
