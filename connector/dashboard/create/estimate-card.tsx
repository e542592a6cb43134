import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  describeShare,
  formatCount,
  formatHours,
  formatNumber,
  formatPercent,
} from "../../format.ts";
import type { Estimate } from "../../http/api/schemas/drafts.ts";
import { type Counting, ESTIMATE_WITH_SUBJECTS, itemOf, unitOf } from "../../report/units.ts";
import { type Cost, costOf, type EstimatedCost, type Rates } from "../../simulation/cost.ts";
import { describeRankedSearch } from "../../simulation/ranked-search.ts";
import { Alert } from "../parts/alert.tsx";
import { Card } from "../parts/card.tsx";
import { SelectField, TextField } from "../parts/fields.tsx";
import { Empty, Loading } from "../parts/states.tsx";
import { Table } from "../parts/table.tsx";
import { useReply } from "./use-reply.ts";

type Option = Estimate["options"][number];

const UNITS = [
  ["perHour", "hour"],
  ["perTask", "task"],
] as const;

interface EstimateProps {
  /** Undefined while the form is incomplete or wrong. */
  readonly audit: object | undefined;
  /** The preview has accepted the audit as it stands. */
  readonly isChecked: boolean;
  readonly counting: Counting;
  readonly onChoose: (option: Option) => void;
}

export function EstimateCard({ audit, counting, isChecked, onChoose }: EstimateProps): VNode {
  const [compare, setCompare] = useState(false);
  const body = audit && isChecked ? { audit, compare } : undefined;
  const first = useReply<Estimate>("estimate", body && { ...body, timeLimit: 0 });
  const final = useReply<Estimate>("estimate", body);
  const reply = final.isPending ? first : final;
  const [price, setPrice] = useState("");
  const [unit, setUnit] = useState<(typeof UNITS)[number][0]>("perHour");
  const rates: Rates = Number(price) > 0 ? { [unit]: Number(price) } : {};
  return (
    <Card
      title="What it will take"
      aside={audit && final.isPending && <Loading>Simulating…</Loading>}
    >
      {!audit && <Empty title="An estimate appears here">It needs no labeling.</Empty>}
      <Alert problem={reply.problem} />
      {audit && reply.data && (
        <>
          <div class="stack" aria-busy={reply.isPending}>
            <Options estimate={reply.data} rates={rates} counting={counting} onChoose={onChoose} />
          </div>
          <div class="filters">
            <button type="button" class="link grows" onClick={() => setCompare(!compare)}>
              {compare ? "Stop comparing" : "Compare strategies"}
            </button>
            <TextField
              label="Price"
              type="number"
              min={0}
              step="any"
              value={price}
              onValue={setPrice}
            />
            <SelectField label="per" choices={UNITS} value={unit} onValue={setUnit} />
          </div>
          <p class="hint">
            From simulated labelers on made-up datasets of this size, at an assumed pace, without
            predictions or existing labels. Where picks are checked, they disagree and slip as
            people do. Other figures, and their verdicts, hold only for labelers who make no
            mistakes.
          </p>
          {unitOf(counting) === "subject" && <p class="hint">{ESTIMATE_WITH_SUBJECTS}</p>}
        </>
      )}
    </Card>
  );
}

function Caveats({ likely, worst }: Record<"likely" | "worst", EstimatedCost>): VNode | null {
  const sentences = [
    likely.calculated && "This is a rough calculation, not a simulation.",
    likely.ruled && `That includes ruling on about ${formatCount(likely.ruled, "disputed image")}.`,
    likely.undecided
      ? "Even then, a group may stay undecided."
      : worst.undecided && "A group just under the threshold may stay undecided.",
  ].filter(Boolean);
  return sentences.length > 0 ? <p class="hint">{sentences.join(" ")}</p> : null;
}

function WhatWouldHelp({ message, options }: NonNullable<Estimate["advice"]>): VNode {
  return (
    <>
      <Alert tone="warning" problem={{ message }} />
      {options.length > 0 && (
        <div class="hint">
          <strong>What would help</strong>
          {options.map((option) => (
            <p key={option}>{option}</p>
          ))}
        </div>
      )}
    </>
  );
}

function Options(
  props: Pick<EstimateProps, "onChoose" | "counting"> & { estimate: Estimate; rates: Rates },
): VNode {
  const { estimate, rates, counting, onChoose } = props;
  const { advice, labelingEverything, withEmbeddings } = estimate;
  const chosen = estimate.options.find((option) => option.chosen);
  const isPriced = Object.keys(rates).length > 0;
  const timeOf = ({ hours }: Cost): string => formatHours(hours);
  const cells = (likely: Cost, worst: Cost): VNode[] =>
    [
      timeOf(likely),
      timeOf(worst),
      formatNumber(likely.tasks),
      formatNumber(likely.imagesShown),
      formatNumber(likely.clicks),
      ...(isPriced ? [formatNumber(costOf(likely, rates).price ?? 0, 2)] : []),
    ].map((figure) => <td>{figure}</td>);
  const columns = ["Strategy", "Time", "At worst", "Tasks", "Images shown", "Clicks"];
  return (
    <>
      {chosen && (
        <p>
          <span class="figure">About {timeOf(chosen.likely)} of labeling</span>{" "}
          <span class="hint">
            {describeShare(chosen.likely.hours, labelingEverything.hours)} labeling every{" "}
            {itemOf(counting)} ({timeOf(labelingEverything)}); at worst {timeOf(chosen.worst)}
          </span>
        </p>
      )}
      {chosen && <Caveats likely={chosen.likely} worst={chosen.worst} />}
      {withEmbeddings && <p class="hint">{describeRankedSearch(withEmbeddings)}</p>}
      {advice && <WhatWouldHelp {...advice} />}
      <Table class="estimate" columns={isPriced ? [...columns, "Price"] : columns}>
        {estimate.options.map((option) => (
          <tr key={option.strategy + option.confidence} class={option.chosen ? "chosen" : ""}>
            <th scope="row">
              <button
                type="button"
                class="link"
                aria-pressed={option.chosen}
                onClick={() => onChoose(option)}
              >
                {option.strategy}
                {option.confidence !== null && `, ${formatPercent(option.confidence)} confidence`}
              </button>
            </th>
            {cells(option.likely, option.worst)}
          </tr>
        ))}
        <tr>
          <th scope="row">labeling every {itemOf(counting)}</th>
          {cells(labelingEverything, labelingEverything)}
        </tr>
      </Table>
    </>
  );
}
