import type { ErrorRequestHandler } from "express";
import { UserError } from "../../errors.ts";
import { QueueUnavailableError } from "../../queue/task-queue.ts";
import { refuse } from "../refuse.ts";

/** Any other mistake of the caller's is a 400. */
const STATUS_BY_CODE = new Map([
  ["access-denied", 403],
  ["unknown-route", 404],
  ["unknown-audit", 404],
  ["unknown-group", 404],
  ["unknown-image", 404],
  ["unknown-labeler", 404],
  ["no-demo", 404],
  ["audit-changed", 409],
  ["audit-exists", 409],
  ["audit-not-ready", 409],
  ["not-json", 415],
  ["changed-image", 422],
  ["unreadable-image", 422],
  ["unreachable-image", 422],
  ["store-unavailable", 503],
  ["store-unwritable", 503],
]);

/** The API's callers are operators, so they get the cause in full. Other errors are the app's. */
export const refuseUserErrors: ErrorRequestHandler = (error: unknown, _request, response, next) => {
  if (!(error instanceof UserError)) return next(error);
  const status = error instanceof QueueUnavailableError ? 503 : STATUS_BY_CODE.get(error.code);
  refuse(response, status ?? 400, error);
};
