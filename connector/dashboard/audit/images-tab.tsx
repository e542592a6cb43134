import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatNumber } from "../../format.ts";
import type { ImageProblems } from "../../http/api/schemas/images.ts";
import { Card } from "../parts/card.tsx";
import { Segments } from "../parts/fields.tsx";
import { usePages } from "../parts/paging.tsx";
import { Empty, Loaded } from "../parts/states.tsx";
import { Table } from "../parts/table.tsx";
import { FinishWithout, TakeBack } from "./finish-without.tsx";
import { Gallery } from "./gallery.tsx";
import { NearCopies } from "./near-copies.tsx";
import type { Scope } from "./scope.ts";

type ImageProblem = ImageProblems["items"][number];
type Kind = ImageProblem["kind"];

const PAGE_SIZE = 25;

/** The gravest first. */
const KINDS: Readonly<Record<Kind, readonly [title: string, effect: string]>> = {
  unreachable: [
    "Out of reach",
    "They stay in the upper bounds, so they never make a group uncovered. Bring them back, or finish without them.",
  ],
  abandoned: ["Abandoned", "You chose to finish without them. Reports say so."],
  corrupt: ["Corrupt", "They are left out. Mend or replace the files, then resume the audit."],
  changed: ["Changed", "The files changed after being judged, so they are judged afresh."],
  removed: ["Removed", "They no longer count. Their answers are kept in case they come back."],
  copy: ["Copies", "An exact copy counts once, as its original."],
};

export function ImagesTab({ audit, refresh }: Scope): VNode {
  const [chosen, setChosen] = useState<Kind>();
  const countOf = (kind: Kind): number => audit.imageProblems?.[kind] ?? 0;
  const present = (Object.keys(KINDS) as Kind[]).filter((kind) => countOf(kind) > 0);
  const shown = present.find((kind) => kind === chosen) ?? present[0];
  return (
    <>
      <Card title="Overruled images" lead="An auditor's labels count in place of the labelers'.">
        <Gallery
          audit={audit}
          refresh={refresh}
          list="overrules"
          empty={<Empty title="Nothing is overruled">Open a group, then one of its images.</Empty>}
        />
      </Card>
      <NearCopies audit={audit} refresh={refresh} />
      <Card title="Image problems" lead="Files are checked when they are about to be shown.">
        {shown ? (
          <>
            <Segments
              label="Kind of problem"
              choices={present.map((kind) => [
                kind,
                `${KINDS[kind][0]} ${formatNumber(countOf(kind))}`,
              ])}
              value={shown}
              onValue={setChosen}
            />
            <p>{KINDS[shown][1]}</p>
            {shown === "unreachable" && <FinishWithout audit={audit} refresh={refresh} />}
            {shown === "abandoned" && <TakeBack audit={audit} refresh={refresh} />}
            <Problems key={shown} auditId={audit.id} kind={shown} />
          </>
        ) : (
          <Empty title="No problems found" />
        )}
      </Card>
    </>
  );
}

function Problems({ auditId, kind }: { auditId: string; kind: Kind }): VNode {
  const { page, pager } = usePages<ImageProblem>(auditId, "image-problems", PAGE_SIZE, { kind });
  return (
    <Loaded resource={page}>
      {({ items }) => (
        <>
          <Table class="problems" columns={["Image", kind === "copy" ? "Copy of" : "Problem"]}>
            {items.map(({ image, detail, lost }) => (
              <tr key={image}>
                <th scope="row">{image}</th>
                <td>
                  {lost && <strong>Lost. </strong>}
                  {detail}
                </td>
              </tr>
            ))}
          </Table>
          {pager}
        </>
      )}
    </Loaded>
  );
}
