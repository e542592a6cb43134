import type { ComponentChildren, VNode } from "preact";
import { useId } from "preact/hooks";

interface CardProps {
  readonly title: string;
  readonly lead?: ComponentChildren;
  /** Shown opposite the title. */
  readonly aside?: ComponentChildren;
  readonly class?: string;
  readonly children: ComponentChildren;
}

export function Card({ title, lead, aside, class: kind = "", children }: CardProps): VNode {
  const id = useId();
  return (
    <section class={`card ${kind}`} aria-labelledby={id}>
      <header>
        <div>
          <h2 id={id}>{title}</h2>
          {lead && <p class="hint">{lead}</p>}
        </div>
        {aside}
      </header>
      {children}
    </section>
  );
}
