import type { ErrorRequestHandler } from "express";
import { z } from "zod";
import { UserError } from "../../errors.ts";
import type { Problem } from "./schemas/audit.ts";

export const MAX_BODY_BYTES = 1e6;

/** Any other mistake of the caller's is a 400. */
const STATUS_BY_CODE = new Map([
  ["access-denied", 403],
  ["unknown-route", 404],
  ["unknown-audit", 404],
  ["unknown-group", 404],
  ["unknown-image", 404],
  ["unknown-labeler", 404],
  ["no-demo", 404],
  ["audit-exists", 409],
  ["audit-not-ready", 409],
  ["not-json", 415],
  ["unreadable-image", 422],
  ["unreachable-image", 422],
  ["store-unavailable", 503],
]);

/** Express marks what is wrong with a request itself by a status on the error. */
const requestError = z.object({ status: z.number().min(400).max(499) });

export function handleErrors(onError?: (error: unknown) => void): ErrorRequestHandler {
  return (error: unknown, _request, response, _next) => {
    const [status, problem] = refusalOf(error);
    if (status === 500) onError?.(error);
    response.status(status).json({ error: problem });
  };
}

function refusalOf(error: unknown): [status: number, Problem] {
  if (error instanceof UserError) {
    const { code, message, remedy } = error;
    return [STATUS_BY_CODE.get(code) ?? 400, { code, message, remedy }];
  }
  const status = requestError.safeParse(error).data?.status;
  if (status === 413) {
    const message = `The request is larger than the limit of ${MAX_BODY_BYTES / 1e6} MB.`;
    return [status, { code: "too-large", message, remedy: "Name fewer groups or examples." }];
  }
  if (status) {
    const message = "The request's address or body cannot be read.";
    const remedy = "Percent-encode the address, and send the body as JSON in UTF-8.";
    return [status, { code: "invalid-request", message, remedy }];
  }
  const message = "The connector could not handle this request.";
  return [500, { code: "internal", message, remedy: "Try again. Its log has the cause." }];
}
