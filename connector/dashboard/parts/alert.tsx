import type { ComponentChildren, VNode } from "preact";

interface AlertProps {
  readonly problem: { readonly message: string; readonly remedy?: string | undefined } | undefined;
  readonly tone?: "error" | "warning";
  /** What can be done about it right here. */
  readonly children?: ComponentChildren;
}

export function Alert({ problem, tone = "error", children }: AlertProps): VNode | null {
  if (!problem) return null;
  return (
    <div class={`alert ${tone}`} role={tone === "error" ? "alert" : "status"}>
      <span class="alert-mark" aria-hidden="true">
        !
      </span>
      <p>
        {problem.remedy ? <strong>{problem.message}</strong> : problem.message}{" "}
        {withCode(problem.remedy ?? "")}
      </p>
      {children}
    </div>
  );
}

/** Remedies are also written for terminals, where backticks mark a setting or a command. */
function withCode(text: string): ComponentChildren {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? <code>{part}</code> : part));
}
