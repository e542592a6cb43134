import pLimit from "p-limit";
import { oneOf, section, wholeNumber } from "../../audit-file/fields.ts";
import type { AuditHandle } from "../../audits/audit-handle.ts";
import { FINISH_WITHOUT } from "../../audits/images/loss.ts";
import { isSamePattern, type Pattern } from "../../engine/questions.ts";
import { describePattern } from "../../engine/wording.ts";
import { UserError } from "../../errors.ts";
import { isBox } from "../../imaging/box.ts";
import { BOX_VIEWS } from "../../imaging/box-views.ts";
import { ImageError } from "../../imaging/image-errors.ts";
import { jpegOf } from "../../imaging/picture.ts";
import { resultOf } from "./describe-audit.ts";
import { emptyOperation, fileOperation, jsonOperation, type Operation } from "./operation.ts";
import { groupQuery, imageId, pageOf, paging } from "./queries.ts";
import { IMAGE_PROBLEM_KINDS } from "./schemas/audit.ts";
import {
  imageProblemsSchema,
  type LabeledImage,
  labeledImagesSchema,
  labelsSchema,
  type Page,
} from "./schemas/images.ts";
import { perRevision, viewOf } from "./snapshot.ts";

const PICTURE_QUALITY = 85;
/** Of its width: a box and its scene are laid out for a screen. */
const SCENE_HEIGHT = 0.7;
/** Labelers' grids need the same cores, and come first. */
const PICTURES_AT_ONCE = 2;

const labelsOf = perRevision((view) => ({
  learned: view.learnedLabels(),
  overrules: view.facts().overrules,
}));

export function imageOperations(): Operation[] {
  const limit = pLimit(PICTURES_AT_ONCE);
  const overrules = "/audits/{auditId}/overrules";
  return [
    jsonOperation(
      {
        name: "listMembers",
        method: "get",
        path: "/audits/{auditId}/members",
        summary: "The images that are known to be in a group.",
        query: section({ group: groupQuery, ...paging }, "a query"),
        schema: labeledImagesSchema,
      },
      ({ audit, query }) => withLabels(audit(), pageOf(membersOf(audit(), query.group), query)),
    ),
    fileOperation(
      {
        name: "getPicture",
        method: "get",
        path: "/audits/{auditId}/picture",
        summary: "One of the dataset's images, upright and scaled down.",
        query: section(
          {
            image: imageId,
            size: wholeNumber(16, 1600).default(240).describe("The longer side. Default: 240."),
            view: oneOf(BOX_VIEWS)
              .default("crop")
              .describe("How a box is shown: framed (the default), also in its scene, or bare."),
          },
          "a query",
        ),
        mediaTypes: ["image/jpeg"],
      },
      ({ audit, query, signal }) =>
        limit(async () => {
          signal.throwIfAborted();
          const isScene = query.view === "scene" && isBox(query.image);
          const height = isScene ? Math.round(query.size * SCENE_HEIGHT) : query.size;
          const fit = { width: query.size, height, enlarge: false };
          const body = await jpegOf(
            viewOf(audit()).read,
            query.image,
            fit,
            PICTURE_QUALITY,
            query.view,
          );
          if (body instanceof ImageError) throw body;
          return { body, contentType: "image/jpeg" };
        }),
    ),
    jsonOperation(
      {
        name: "listOverrules",
        method: "get",
        path: overrules,
        summary: "The images whose labels an auditor has set.",
        query: section(paging, "a query"),
        schema: labeledImagesSchema,
      },
      ({ audit, query }) =>
        withLabels(audit(), pageOf([...labelsOf(audit()).overrules.keys()], query)),
    ),
    emptyOperation(
      {
        name: "setOverrule",
        method: "put",
        path: overrules,
        summary: "Set an image's labels, in place of the labelers' and of an earlier overrule.",
        body: section({ image: imageId, labels: labelsSchema }, "{ image, labels }"),
      },
      ({ audit, body }) => audit().overrule(body.image, body.labels),
    ),
    emptyOperation(
      {
        name: "deleteOverrule",
        method: "delete",
        path: overrules,
        summary: "Take an overrule back, so that the labelers' answers count again.",
        query: section({ image: imageId }, "a query"),
      },
      ({ audit, query }) => audit().overrule(query.image, null),
    ),
    jsonOperation(
      {
        name: "listImageProblems",
        method: "get",
        path: "/audits/{auditId}/image-problems",
        summary: "Images that are out of reach, abandoned, corrupt, copies, changed or removed.",
        query: section({ kind: oneOf(IMAGE_PROBLEM_KINDS).optional(), ...paging }, "a query"),
        schema: imageProblemsSchema,
      },
      ({ audit, query }) =>
        pageOf(
          viewOf(audit())
            .imageProblems()
            .filter(({ kind }) => kind === (query.kind ?? kind)),
          query,
        ),
    ),
    emptyOperation(
      {
        name: "finishWithout",
        method: "post",
        path: "/audits/{auditId}/finish-without",
        summary: "Leave out images that cannot be shown, and go on with the rest. Reports say so.",
        body: section(
          {
            images: oneOf(FINISH_WITHOUT).describe(
              "Those that are lost for good, all that are unreachable, or none, which takes it back.",
            ),
          },
          "{ images }",
        ),
      },
      ({ audit, body }) => audit().finishWithout(body.images),
    ),
  ];
}

/** A misspelt group must not pass for an empty one. */
function membersOf(audit: AuditHandle, asked: Pattern): string[] {
  const group = resultOf(audit).groups.find(({ pattern }) => isSamePattern(pattern, asked));
  if (group) return viewOf(audit).membersOf(group.pattern);
  throw new UserError(
    "unknown-group",
    `The audit has no group "${describePattern(asked)}".`,
    "Name one of the groups in its result.",
  );
}

function withLabels(audit: AuditHandle, { total, items }: Page<string>): Page<LabeledImage> {
  const { known } = viewOf(audit).dataset;
  const { learned, overrules } = labelsOf(audit);
  return {
    total,
    items: items.map((image) => ({
      image,
      labels: { ...known?.get(image), ...learned.get(image), ...overrules.get(image) },
      overrule: overrules.get(image) ?? null,
    })),
  };
}
