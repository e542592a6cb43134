import type { VNode } from "preact";
import { formatCount, formatHours, formatNumber, formatPercent } from "../../format.ts";
import { describePace } from "../../report/hours.ts";
import { countVerdicts, describeOutcome, overallVerdict } from "../../report/plain-words.ts";
import { capitalised, countUnits, itemOf, itemsOf } from "../../report/units.ts";
import { VerdictMark, VerdictTally } from "../parts/badges.tsx";
import { Card } from "../parts/card.tsx";
import { TimeAgo } from "../parts/time-ago.tsx";
import { NextSteps } from "./next-steps.tsx";
import type { Scope } from "./scope.ts";

export function Summary(scope: Scope): VNode {
  return (
    <>
      <div class="summary">
        <Outcome {...scope} />
        <Time {...scope} />
        <Effort {...scope} />
      </div>
      <NextSteps audit={scope.audit} groups={scope.result.groups} counting={scope.result} />
    </>
  );
}

function Outcome({ audit, result }: Scope): VNode {
  // The next steps have a place of their own, with a link, and trouble has its banner.
  const warnings = (audit.explanation?.limits ?? []).filter(
    ({ level, code, text }) =>
      level === "warning" &&
      !audit.trouble.some(({ message }) => message === text) &&
      !code.startsWith("needs-") &&
      (result.finished || code !== "unfinished"),
  );
  const counts = countVerdicts(result);
  const isUntouched = !result.finished && result.tasks === 0 && counts.uncovered === 0;
  return (
    <Card title={result.finished ? "Verdict" : "Verdict so far"} class="outcome">
      <p class="figure">
        <VerdictMark verdict={overallVerdict(result)} />
        {isUntouched
          ? `Does every group have ${countUnits(result.threshold, result)}? No task is answered yet.`
          : describeOutcome(result)}
      </p>
      <VerdictTally counts={counts} />
      {warnings.map(({ text }) => (
        <p key={text} class="caution">
          {text}
        </p>
      ))}
    </Card>
  );
}

function Effort({ audit: { labelingEverything, hours }, result }: Scope): VNode {
  const measures = [
    ["Time", hours?.spent, hours?.labelingEverything, formatHours],
    ["Tasks", result.tasks, labelingEverything?.tasks, formatNumber],
    ["Clicks", result.clicks, labelingEverything?.clicks, formatNumber],
    [
      `${capitalised(itemsOf(result))} shown`,
      result.imagesShown,
      labelingEverything?.imagesShown,
      formatNumber,
    ],
  ] as const;
  return (
    <Card title={`Effort, against labeling every ${itemOf(result)}`} class="effort">
      <dl>
        {measures.map(([title, spent = 0, all = 0, format]) => {
          const share = all > 0 ? spent / all : 0;
          return (
            <div key={title}>
              <dt>{title}</dt>
              <dd class="meter" aria-hidden="true">
                <span style={{ width: `${Math.min(100, 100 * share)}%` }} />
              </dd>
              <dd>
                <b>{format(spent)}</b> <span class="hint">vs {format(all)}</span>
              </dd>
              <dd>
                {share > 1
                  ? `${formatNumber(share, 1)}×`
                  : formatPercent(Math.round(1000 * share) / 1000)}
              </dd>
            </div>
          );
        })}
      </dl>
    </Card>
  );
}

function Time({ audit, result }: Scope): VNode {
  const { forecast, atWork, lastAnswerAt, status, hours } = audit;
  const last = lastAnswerAt && (
    <>
      Last answer <TimeAgo time={lastAnswerAt} />.
    </>
  );
  const pace = describePace(hours?.pace ?? "assumed");
  if (result.finished && hours) {
    return (
      <Card title="Labelers' time" class="time">
        <p class="figure">{formatHours(hours.spent)}</p>
        <p class="hint">
          By {formatCount(result.labelers.length, "labeler")}, {pace}. Labeling every{" "}
          {itemOf(result)} once would take {formatHours(hours.labelingEverything)}. {last}
        </p>
      </Card>
    );
  }
  const isAtWork = status === "running" && atWork.length > 0;
  const roughTime = (hours: number): string => formatHours(roughSeconds(3600 * hours) / 3600);
  return (
    <Card title="Labeling left" class="time">
      <p class="figure">
        {forecast ? `About ${roughTime(forecast.hoursLeft)}` : "Too early to tell"}
      </p>
      <p class="hint">
        {forecast && `Roughly ${formatCount(roughly(forecast.tasksLeft), "task")}, ${pace}`}
        {forecast &&
          (atWork.length > 1 ? `: ${roughTime(forecast.hoursLeft / atWork.length)} each. ` : ". ")}
        {isAtWork ? (
          `${formatCount(atWork.length, "labeler").replace(" ", "\u00a0")} at work.`
        ) : (
          <>Nobody is at work. {last}</>
        )}
      </p>
    </Card>
  );
}

/** A guess should not read like a timetable. */
function roughSeconds(seconds: number): number {
  const step = [3600, 600, 60, 10].find((length) => seconds >= 3 * length) ?? 1;
  return Math.round(seconds / step) * step;
}

function roughly(guess: number): number {
  return Math.max(1, Number(guess.toPrecision(2)));
}
