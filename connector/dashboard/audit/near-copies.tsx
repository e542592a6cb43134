import type { VNode } from "preact";
import { COPY_STATE_WORDS, type CopyCluster } from "../../model/near-copies.ts";
import { auditPath, request } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Alert } from "../parts/alert.tsx";
import { Card } from "../parts/card.tsx";
import { usePages } from "../parts/paging.tsx";
import { Empty, Loaded } from "../parts/states.tsx";
import { Picture } from "./picture.tsx";
import type { AuditProps } from "./scope.ts";

const PAGE_SIZE = 10;
const PICTURE_SIZE = 320;
/** Of one cluster. A still video can have thousands. */
const MOST_SHOWN = 23;

export function NearCopies({ audit, refresh }: AuditProps): VNode {
  const { page, pager } = usePages<CopyCluster>(audit.id, "near-copies", PAGE_SIZE);
  const action = useAction();

  const button = (label: string, image: string, isSplit: boolean): VNode => {
    const decide = async (): Promise<void> => {
      await (isSplit
        ? request(auditPath(audit.id, "splits"), { method: "PUT", body: { image } })
        : request(auditPath(audit.id, "splits", { image }), { method: "DELETE" }));
      page.reload();
      refresh();
    };
    return (
      <button type="button" aria-label={`${label}: ${image}`} onClick={() => action.run(decide)}>
        {label}
      </button>
    );
  };
  const tile = (image: string, words: string, control: VNode | false): VNode => (
    <li key={image}>
      <Picture auditId={audit.id} image={image} size={PICTURE_SIZE} />
      <strong>{words}</strong>
      <span class="hint">{image}</span>
      {control}
    </li>
  );
  const row = ({ image, copies }: CopyCluster): VNode => {
    const isSplit = copies.every(({ state }) => state === "split");
    const all = copies.length > 1 && button(isSplit ? "Undo all" : "Split all", image, !isSplit);
    return (
      <ul class="cluster" key={image} aria-busy={action.busy}>
        {tile(image, "Counts", all)}
        {copies
          .slice(0, MOST_SHOWN)
          .map(({ image, state }) =>
            tile(
              image,
              COPY_STATE_WORDS[state],
              state === "split" ? button("Undo", image, false) : button("Split off", image, true),
            ),
          )}
        {copies.length > MOST_SHOWN && <li class="hint">And {copies.length - MOST_SHOWN} more.</li>}
      </ul>
    );
  };

  return (
    <Card
      title="Near copies"
      lead="Members that are one picture resized, re-saved, padded, cropped or mirrored. Split off any that is a picture of its own."
    >
      <Alert problem={action.problem} />
      <Loaded resource={page}>
        {({ items }) =>
          items.length > 0 ? (
            <>
              {items.map(row)}
              {pager}
            </>
          ) : (
            <Empty
              title={
                audit.nearCopies?.counted === "each" ? "Not looked for: each counts" : "None found"
              }
            />
          )
        }
      </Loaded>
    </Card>
  );
}
