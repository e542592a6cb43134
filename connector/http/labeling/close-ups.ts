import { Router } from "express";
import pLimit from "p-limit";
import { shownExamples } from "../../../label-config/guide.ts";
import { listExamples } from "../../datasets/examples.ts";
import { isBox } from "../../imaging/box.ts";
import { framedAlike, jpegOf } from "../../imaging/picture.ts";
import type { Audit } from "../../model/audit.ts";
import type { AuditService } from "../../service/audit-service.ts";
import { IMAGE_HEADERS } from "../audit-routes.ts";
import { refuse } from "../refuse.ts";

const FIT = { width: 800, height: 800, enlarge: false };
const SCENE_FIT = { ...FIT, width: 1280 };
const QUALITY = 90;
/** Grids, which labelers wait for, must not queue behind these. */
const AT_ONCE = 2;

const NO_CLOSE_UP = {
  code: "unknown-picture",
  message: "There is no such picture, or it is out of reach.",
  remedy: "Go by the task's own picture.",
};

/** One of a task's tiles or examples at a larger size, for the plugin. */
export function closeUpRoutes(service: AuditService): Router {
  const inTurn = pLimit(AT_ONCE);
  return Router().get("/:auditId/:taskKey/:kind/:number", async ({ params }, response) => {
    response.set(IMAGE_HEADERS);
    const view = service.get(params.auditId)?.view;
    const isKey = /^\w+$/.test(params.taskKey);
    const task = view && isKey && (await service.store.withId(view.id).tasks.find(params.taskKey));
    if (!view || !task) return refuse(response, 404, NO_CLOSE_UP);

    const index = Number(params.number) - 1;
    const tiles = framedAlike(view.read, task.assignment.asked.question.images);
    const tile = params.kind === "tiles" ? tiles.items[index] : undefined;
    const image = params.kind === "examples" ? exampleId(view.audit, index) : tile;
    if (image === undefined) return refuse(response, 404, NO_CLOSE_UP);
    const [read, fit] = [tile ? tiles.read : view.read, isBox(image) ? SCENE_FIT : FIT];
    // The audit reports a bad file itself. Here its name could give a labeler hints.
    const jpeg = await inTurn(jpegOf, read, image, fit, QUALITY, "scene").catch(() => undefined);
    if (!Buffer.isBuffer(jpeg)) return refuse(response, 404, NO_CLOSE_UP);
    response.set("Cache-Control", "private, max-age=3600").type("jpeg").send(jpeg);
  });
}

function exampleId(audit: Audit, index: number): string | undefined {
  const shown = shownExamples(audit.attributes)[index];
  return listExamples(audit).find(({ path }) => path === shown)?.id;
}
