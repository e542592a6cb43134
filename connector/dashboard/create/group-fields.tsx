import type { VNode } from "preact";
import type { Attributes, Pattern } from "../../engine/questions.ts";
import { type Choices, SelectField } from "../parts/fields.tsx";
import { attributesOf, type DraftProps, stillValid } from "./draft.ts";
import { RowList } from "./row-list.tsx";

export function GroupFields({ draft, edit }: DraftProps): VNode | null {
  const attributes = attributesOf(draft);
  if (attributes.length === 0) return null;
  const depths = attributes.slice(1).map((_, index) => index + 1);
  const choices: Choices = [
    ["all", attributes.length > 1 ? "Every value and every combination" : "Every value"],
    ...depths.map((depth) => [String(depth), describeDepth(depth)] as const),
    ["named", "Only the groups that I name"],
  ];
  const fields = (pattern: Pattern, replace: (pattern: Pattern) => void): VNode => (
    <PatternFields attributes={attributes} pattern={pattern} replace={replace} />
  );
  return (
    <>
      <SelectField
        label="Groups to audit"
        choices={choices}
        value={choices.some(([scope]) => scope === draft.scope) ? draft.scope : "all"}
        onValue={(scope) => edit({ scope })}
      />
      {draft.scope === "named" && (
        <RowList<Pattern>
          noun="group"
          addLabel="Add a group"
          fewest={1}
          blank={{}}
          rows={draft.groups}
          onRows={(groups) => edit({ groups })}
        >
          {fields}
        </RowList>
      )}
      {draft.impossible.length > 0 && <h3>Combinations that cannot occur</h3>}
      {(attributes.length > 1 || draft.impossible.length > 0) && (
        <RowList<Pattern>
          noun="impossible combination"
          addLabel="Rule out an impossible combination"
          fewest={0}
          blank={{}}
          rows={draft.impossible}
          onRows={(impossible) => edit({ impossible })}
        >
          {fields}
        </RowList>
      )}
    </>
  );
}

function describeDepth(depth: number): string {
  return depth === 1
    ? "Every value, but no combinations"
    : `Combinations of up to ${depth} attributes`;
}

interface PatternProps {
  readonly attributes: Attributes;
  readonly pattern: Pattern;
  readonly replace: (pattern: Pattern) => void;
}

function PatternFields({ attributes, pattern, replace }: PatternProps): VNode {
  const chosen = new Map(Object.entries(stillValid(pattern, attributes)));
  return (
    <div class="field-row">
      {attributes.map(({ name, values }) => (
        <SelectField
          key={name}
          label={name}
          choices={[["", "(any)"], ...values.map((value) => [value, value] as const)]}
          value={chosen.get(name) ?? ""}
          onValue={(value) => replace({ ...pattern, [name]: value })}
        />
      ))}
    </div>
  );
}
