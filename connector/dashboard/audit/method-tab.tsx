import type { VNode } from "preact";
import { Card } from "../parts/card.tsx";
import type { Scope } from "./scope.ts";

export function MethodTab({ audit }: Scope): VNode {
  const { method = [], guarantee = [], limits = [] } = audit.explanation ?? {};
  const { attributes, strategy } = audit.settings;
  const asked = [
    `Dataset: ${audit.source}`,
    ...attributes.map(({ name, values }) => `${name}: ${values.join(", ")}`),
    `Strategy: ${strategy}`,
  ];
  return (
    <div class="method">
      <Sentences title="What a verdict means" sentences={guarantee} />
      <Sentences title="What was asked" sentences={asked} />
      <Sentences title="Limits" sentences={limits.map(({ text }) => text)} />
      <Sentences title="Method" sentences={method} />
    </div>
  );
}

function Sentences({ title, sentences }: { title: string; sentences: readonly string[] }): VNode {
  return (
    <Card title={title}>
      <ul class="sentences">
        {sentences.map((sentence) => (
          <li key={sentence}>{sentence}</li>
        ))}
      </ul>
    </Card>
  );
}
