import type { VNode } from "preact";
import { STRATEGIES_WITH_CONFIDENCE, type StrategyName } from "../../engine/settings.ts";
import { formatPercent } from "../../format.ts";
import { type Choices, SelectField, TextField } from "./fields.tsx";

const USUAL_CONFIDENCES = ["0.9", "0.95", "0.99"];

/** As typed. Empty stands for "none". */
export interface Stopping {
  readonly threshold: string;
  readonly confidence: string;
  readonly budget: string;
}

interface StoppingProps {
  readonly values: Stopping;
  readonly strategy: StrategyName;
  readonly onChange: (changes: Partial<Stopping>) => void;
}

/** The settings that say when an audit stops, and that can change while it runs. */
export function StoppingFields({ values, strategy, onChange }: StoppingProps): VNode {
  const canStopEarly = STRATEGIES_WITH_CONFIDENCE.includes(strategy);
  const levels = [...new Set([...USUAL_CONFIDENCES, values.confidence])].filter(Boolean).sort();
  const choices: Choices = [
    ["", "See every image"],
    ...levels.map((level) => [level, `Stop early, at ${formatPercent(Number(level))}`] as const),
  ];
  return (
    <>
      <TextField
        label="Threshold"
        hint="The images that a group needs to be covered (τ)."
        type="number"
        min={1}
        required
        value={values.threshold}
        onValue={(threshold) => onChange({ threshold })}
      />
      <SelectField
        label="Confidence"
        hint={
          canStopEarly
            ? "Stopping early saves most on large datasets."
            : `The strategy ${strategy} cannot stop early.`
        }
        disabled={!canStopEarly}
        choices={choices}
        value={canStopEarly ? values.confidence : ""}
        onValue={(confidence) => onChange({ confidence })}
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
    </>
  );
}
