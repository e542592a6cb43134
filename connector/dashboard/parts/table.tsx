import type { ComponentChildren, VNode } from "preact";

interface TableProps {
  readonly class: string;
  readonly columns: readonly ComponentChildren[];
  readonly children: ComponentChildren;
}

export function Table({ class: kind, columns, children }: TableProps): VNode {
  return (
    <div class="scrolls">
      <table class={`rows ${kind}`}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col">{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
