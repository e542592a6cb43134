import { section } from "../../audit-file/fields.ts";
import { emptyOperation, jsonOperation, type Operation } from "./operation.ts";
import { imageId, pageOf, paging } from "./queries.ts";
import { copyClustersSchema } from "./schemas/images.ts";
import { viewOf } from "./snapshot.ts";

export function copyOperations(): Operation[] {
  const splits = "/audits/{auditId}/splits";
  return [
    jsonOperation(
      {
        name: "listNearCopies",
        method: "get",
        path: "/audits/{auditId}/near-copies",
        summary: "The clusters of near copies among the groups' members.",
        query: section(paging, "a query"),
        schema: copyClustersSchema,
      },
      ({ audit, query }) => pageOf(viewOf(audit()).nearCopyFindings().clusters, query),
    ),
    emptyOperation(
      {
        name: "setSplit",
        method: "put",
        path: splits,
        summary: "Have a near copy count by itself. A cluster's own image splits all its copies.",
        body: section({ image: imageId }, "{ image }"),
      },
      ({ audit, body }) => audit().split(body.image, true),
    ),
    emptyOperation(
      {
        name: "deleteSplit",
        method: "delete",
        path: splits,
        summary: "Take a split back.",
        query: section({ image: imageId }, "a query"),
      },
      ({ audit, query }) => audit().split(query.image, false),
    ),
  ];
}
