import { buffer } from "node:stream/consumers";
import { startWebServer } from "../../support/web-server.ts";

export interface Passing {
  method: string;
  path: string;
  headers: Record<string, string>;
  body: Buffer | undefined;
}

/** These describe the reply as it came, and fetch has unpacked it. */
const NOT_PASSED_ON = ["content-encoding", "content-length", "transfer-encoding", "connection"];

/**
 * Stands between the connector and Label Studio, in either direction. `handle` may change a request,
 * and send it on any number of times; returning nothing cuts the connection.
 */
export function startProxy(
  target: string,
  handle: (request: Passing, send: () => Promise<Response>) => Promise<Response | undefined>,
) {
  return startWebServer(async (incoming, outgoing) => {
    const { host, connection, "content-length": length, ...headers } = incoming.headers;
    try {
      const content = await buffer(incoming);
      const body = content.length > 0 ? content : undefined;
      const request = { method: incoming.method, path: incoming.url, headers, body } as Passing;
      const response = await handle(request, () =>
        fetch(target + request.path, { ...request, redirect: "manual" }),
      );
      if (!response) throw new Error("Cut on purpose.");
      const reply = Buffer.from(await response.arrayBuffer());
      for (const [name, value] of response.headers) {
        if (!NOT_PASSED_ON.includes(name)) outgoing.appendHeader(name, value);
      }
      outgoing.statusCode = response.status;
      outgoing.end(reply);
    } catch {
      outgoing.destroy();
    }
  });
}
