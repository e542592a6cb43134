import type { ComponentChildren, VNode } from "preact";
import type { Resource } from "../api/use-resource.ts";
import { LIST_LINK, useTitle } from "../route.ts";
import { Alert } from "./alert.tsx";

export function Loading({ children }: { children: ComponentChildren }): VNode {
  return (
    <p class="loading" role="status">
      <span class="spinner" />
      {children}
    </p>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function NotFound({ title }: { title: string }): VNode {
  useTitle("Not found");
  return (
    <div class="card narrow stack">
      <h1>{title}</h1>
      <p>It may have been deleted, or the address may be mistyped.</p>
      <a href={LIST_LINK}>See all audits</a>
    </div>
  );
}

interface LoadedProps<Data> {
  readonly resource: Resource<Data>;
  readonly children: (data: Data) => ComponentChildren;
}

/** What was loaded stays on screen through an outage, under a notice that it may be stale. */
export function Loaded<Data>({ resource, children }: LoadedProps<Data>): VNode {
  const { data, problem } = resource;
  const stale = data === undefined ? "" : " What you see may be out of date.";
  const remedy = `${problem?.remedy ?? ""}${stale} This page keeps trying.`;
  return (
    <>
      <Alert problem={problem && { message: problem.message, remedy }} />
      {data === undefined ? !problem && <Loading>Loading…</Loading> : children(data)}
    </>
  );
}
