import { createHash } from "node:crypto";
import express, { type Request, type RequestHandler, type Response, Router } from "express";
import { UserError } from "../../errors.ts";
import type { AuditService } from "../../service/audit-service.ts";
import { auditOperations } from "./audit-operations.ts";
import { copyOperations } from "./copy-operations.ts";
import type { DemoControls } from "./demo-controls.ts";
import { draftOperations } from "./draft-operations.ts";
import { imageOperations } from "./image-operations.ts";
import { withOpenApi } from "./openapi.ts";
import { checked, type FileReply, findAudit, type Operation } from "./operation.ts";
import { refuseUserErrors } from "./refusals.ts";
import { reportOperations } from "./report-operations.ts";
import { reviewOperations } from "./review-operations.ts";
import { serviceOperations } from "./service-operations.ts";

const MAX_BODY_BYTES = 1e6;

export interface ApiOptions {
  readonly demo?: DemoControls | undefined;
}

/** The JSON API. Whoever mounts it has checked the caller's right to use it. */
export function apiRoutes(service: AuditService, options: ApiOptions = {}): Router {
  const operations = withOpenApi([
    ...serviceOperations(service, options.demo),
    ...auditOperations(service),
    ...imageOperations(),
    ...copyOperations(),
    ...reviewOperations(),
    ...reportOperations(),
    ...draftOperations(service),
  ]);
  const router = Router().use(
    (_request, response, next) => {
      response.set("Cache-Control", "no-store");
      next();
    },
    express.json({ limit: MAX_BODY_BYTES }),
  );
  for (const operation of operations) {
    router[operation.method](
      operation.path.replace("{auditId}", ":auditId"),
      handlerOf(operation, service),
    );
  }
  return router.use(refuseUnknown, refuseUserErrors);
}

function handlerOf(operation: Operation, service: AuditService): RequestHandler {
  return async (request, response) => {
    if (operation.body && request.body === undefined) {
      throw new UserError(
        "not-json",
        "This request needs a JSON body.",
        'Send one, with the header "Content-Type: application/json".',
      );
    }
    const hangUp = new AbortController();
    response.on("close", () => hangUp.abort());
    try {
      const output = await operation.handle({
        query: checked("query", request.query, operation.query),
        body: checked("body", request.body, operation.body),
        signal: hangUp.signal,
        audit: () => findAudit(service, String(request.params.auditId)),
      });
      const { reply } = operation;
      if (reply.kind === "json") sendJson(request, response.status(reply.status), output);
      else if (reply.kind === "file") sendFile(response, output as FileReply);
      else response.sendStatus(204);
    } catch (error) {
      const isCallerGone = hangUp.signal.aborted && (error as Error).name === "AbortError";
      if (!isCallerGone) throw error;
    }
  };
}

/** With an ETag, so that a poll that finds nothing new carries nothing. */
function sendJson(request: Request, response: Response, output: unknown): void {
  const text = JSON.stringify(output);
  if (request.method === "GET") {
    const tag = `"${createHash("sha256").update(text).digest("base64url")}"`;
    response.set("ETag", tag);
    // A proxy that compresses replies makes the tag a weak one.
    if (request.get("If-None-Match")?.includes(tag)) {
      response.status(304).end();
      return;
    }
  }
  response.type("json").send(text);
}

function sendFile(response: Response, { body, contentType, fileName }: FileReply): void {
  if (fileName !== undefined) response.attachment(fileName);
  response.type(contentType).send(body);
}

function refuseUnknown({ method, baseUrl }: Request): never {
  throw new UserError(
    "unknown-route",
    `The API has no ${method} at this address.`,
    `Its routes are listed at ${baseUrl}/openapi.json.`,
  );
}
