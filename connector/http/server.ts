import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import express, { type ErrorRequestHandler } from "express";
import { z } from "zod";
import type { RunningAudit } from "../audits/running-audit.ts";
import type { AuditHost } from "../audits/start-audit.ts";
import type { Notify } from "../audits/task-queue.ts";
import { messageOf, UserError } from "../errors.ts";
import { auditRoutes, imagePath, refuse, webhookPath } from "./audit-routes.ts";

const CLOSE_WITHIN_MS = 2000;

/** Express marks what is wrong with a request itself by a status on the error. */
const clientError = z.object({ status: z.number().min(400).max(499) });

export interface ServerOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** How labelers' browsers reach this server. Default: its own address. No trailing slash. */
  readonly publicUrl?: string | undefined;
  /** How Label Studio's server reaches it. Default: `publicUrl`. False: it does not. */
  readonly webhookUrl?: string | false | undefined;
  readonly notify: Notify;
}

export interface Server extends AuditHost {
  readonly publicUrl: string;
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<Server> {
  const audits = new Map<string, RunningAudit>();
  const app = express()
    .disable("x-powered-by")
    .disable("etag")
    .use(auditRoutes(audits))
    .use((_request, response) => refuse(response, 404, "ls-coverage has nothing at this address."))
    .use(handleError(options.notify));

  const server = createServer(app).listen(options.port, options.host);
  await once(server, "listening").catch((error: unknown) => {
    throw cannotListen(error, options);
  });
  const publicUrl = options.publicUrl ?? ownUrl(server.address() as AddressInfo);
  const webhookBase = options.webhookUrl ?? publicUrl;
  return {
    audits,
    publicUrl,
    imageUrl: (auditId, taskKey) => publicUrl + imagePath(auditId, taskKey),
    webhookUrl: (auditId) => (webhookBase ? webhookBase + webhookPath(auditId) : undefined),
    async close() {
      const timer = setTimeout(() => server.closeAllConnections(), CLOSE_WITHIN_MS);
      await once(server.close(), "close");
      clearTimeout(timer);
    },
  };
}

function ownUrl({ address, port }: AddressInfo): string {
  const host = address === "0.0.0.0" || address === "::" ? "127.0.0.1" : address;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

function handleError(notify: Notify): ErrorRequestHandler {
  return (error: unknown, _request, response, _next) => {
    const status = clientError.safeParse(error).data?.status;
    if (status && !(error instanceof UserError)) {
      return refuse(response, status, "The request is malformed or too large.");
    }
    notify({ code: "request-failed", message: `A request failed: ${messageOf(error)}` });
    refuse(response, 500, "The connector could not handle this request.");
  };
}

function cannotListen(error: unknown, { host, port }: ServerOptions): UserError {
  if ((error as NodeJS.ErrnoException).code === "EADDRINUSE") {
    return new UserError(
      "port-busy",
      `Port ${port} on ${host} is already in use.`,
      "Stop the program that has it, or choose another with --port or COVERAGE_PORT.",
    );
  }
  return new UserError(
    "cannot-listen",
    `Cannot listen on ${host}, port ${port}: ${messageOf(error)}.`,
    "Give --host an address of this machine, and --port a number above 1023.",
    { cause: error },
  );
}
