import { createHash, timingSafeEqual } from "node:crypto";
import express, { type Request, type Response, Router } from "express";
import type { RunningAudit } from "../audits/running-audit.ts";
import { WEBHOOK_SECRET_HEADER } from "../audits/task-queue.ts";

/** Each webhook carries the whole project, and a bulk event thousands of annotations. */
const readJson = express.json({ limit: "32mb" });

/** The editor fetches pictures by script from another origin. Their addresses are their secret. */
const IMAGE_HEADERS = {
  "Access-Control-Allow-Origin": "*",
  "Cross-Origin-Resource-Policy": "cross-origin",
  "X-Content-Type-Options": "nosniff",
};

export function imagePath(auditId: string, taskKey: string): string {
  return `/audits/${auditId}/images/${taskKey}.jpg`;
}

export function webhookPath(auditId: string): string {
  return `/audits/${auditId}/webhook`;
}

/** What Label Studio and labelers' browsers ask of the running audits. */
export function auditRoutes(audits: ReadonlyMap<string, RunningAudit>): Router {
  const router = Router();

  router
    .route("/audits/:auditId/images/:taskKey.jpg")
    .options((_request, response) => {
      response.set({
        ...IMAGE_HEADERS,
        "Access-Control-Allow-Headers": "*",
        "Access-Control-Allow-Private-Network": "true",
      });
      response.sendStatus(204);
    })
    .get(async ({ params }, response) => {
      response.set(IMAGE_HEADERS);
      const image = await audits.get(params.auditId)?.image(params.taskKey);
      if (!image) return refuse(response, 404, "There is no such picture in a running audit.");
      response.set("Cache-Control", "private, max-age=3600, immutable");
      response.type(image.contentType).send(image.data);
    });

  router.post("/audits/:auditId/webhook", async (request, response) => {
    const audit = audits.get(request.params.auditId);
    const webhook = audit?.queue.webhook;
    if (!audit || !webhook) return refuse(response, 404, "No such audit is taking webhooks.");
    if (!sameSecret(request.get(WEBHOOK_SECRET_HEADER) ?? "", webhook.secret)) {
      return refuse(response, 401, `The ${WEBHOOK_SECRET_HEADER} header is missing or wrong.`);
    }
    const body = await bodyOf(request, response);
    if (body === undefined) return refuse(response, 415, "The body must be JSON.");
    await audit.receive(() => webhook.read(body));
    response.sendStatus(204);
  });

  return router;
}

export function refuse(response: Response, status: number, error: string): void {
  response.status(status).json({ error });
}

/** Read only after the secret is checked, so that strangers cannot make us parse anything. */
function bodyOf(request: Request, response: Response): Promise<unknown> {
  return new Promise((resolve, reject) => {
    readJson(request, response, (error) => (error ? reject(error) : resolve(request.body)));
  });
}

function sameSecret(given: string, expected: string): boolean {
  const hash = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(hash(given), hash(expected));
}
