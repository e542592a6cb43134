import type { VNode } from "preact";
import { STRATEGIES_WITH_CONFIDENCE, type StrategyName } from "../../engine/settings.ts";
import { formatPercent } from "../../format.ts";
import { describeCertainty, describeOdds } from "../../report/certainty.ts";
import { type Counting, unitsOf } from "../../report/units.ts";
import { ExplainedChoices, SelectField, TextField } from "./fields.tsx";

const USUAL_CONFIDENCES = ["0.9", "0.95", "0.99"];
const FIRST_OFFERED = "0.95";

/** As typed. Empty stands for "none". */
export interface Stopping {
  readonly threshold: string;
  readonly confidence: string;
  readonly budget: string;
}

interface StoppingProps {
  readonly values: Stopping;
  readonly strategy: StrategyName;
  readonly counting: Counting;
  /** Whether the counts allow for mistakes. Undefined until the audit is loaded. */
  readonly isChecked: boolean | undefined;
  readonly onChange: (changes: Partial<Stopping>) => void;
}

/** The settings that say when an audit stops, and that can change while it runs. */
export function StoppingFields(props: StoppingProps): VNode {
  const { values, counting, onChange } = props;
  return (
    <>
      <div class="field-row">
        <TextField
          label="Threshold"
          hint={`The ${unitsOf(counting)} that each group needs (τ).`}
          type="number"
          min={1}
          required
          value={values.threshold}
          onValue={(threshold) => onChange({ threshold })}
        />
        <TextField
          label="Budget"
          hint="Pause after this many tasks."
          type="number"
          min={1}
          placeholder="No limit"
          value={values.budget}
          onValue={(budget) => onChange({ budget })}
        />
      </div>
      <ConfidenceFields {...props} />
    </>
  );
}

function ConfidenceFields({
  values,
  strategy,
  counting,
  isChecked,
  onChange,
}: StoppingProps): VNode {
  const canStopEarly = STRATEGIES_WITH_CONFIDENCE.includes(strategy);
  const stopsEarly = canStopEarly && values.confidence !== "";
  const level = values.confidence || FIRST_OFFERED;
  const levels = [...new Set([...USUAL_CONFIDENCES, level])].sort();
  const promise = (confidence: number | null): string =>
    isChecked === undefined ? "" : describeCertainty({ isChecked, confidence }, counting);
  return (
    <>
      <ExplainedChoices
        label="How far to search for a rare group"
        choices={[
          {
            value: "all",
            title: "See every image",
            lines: [
              `A group is said to fall short only after a search of the whole dataset. Slower, but tells best how many ${unitsOf(counting)} are missing.`,
              promise(null),
            ],
          },
          {
            value: "early",
            title: "Stop early",
            disabled: !canStopEarly,
            lines: canStopEarly
              ? [
                  `A group is said to fall short once a random sample shows that it does. Quicker for very rare groups, but tells only roughly how many ${unitsOf(counting)} are missing.`,
                  promise(Number(level)),
                ]
              : [`The strategy ${strategy} cannot stop early.`],
          },
        ]}
        value={stopsEarly ? "early" : "all"}
        onValue={(way) => onChange({ confidence: way === "early" ? level : "" })}
      />
      {stopsEarly && (
        <SelectField
          label="Confidence"
          choices={levels.map((one) => [
            one,
            `${formatPercent(Number(one))}: a risk of at most ${describeOdds(Number(one))}`,
          ])}
          value={level}
          onValue={(confidence) => onChange({ confidence })}
        />
      )}
    </>
  );
}
