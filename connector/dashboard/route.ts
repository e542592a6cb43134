import { useEffect, useState } from "preact/hooks";

/** The page is named in the fragment, so that the server needs to know of one page only. */
export interface Route {
  readonly path: readonly string[];
  readonly query: URLSearchParams;
}

export const LIST_LINK = "#/";
export const CREATE_LINK = "#/new";

export function auditLink(id: string, tab = ""): string {
  return `#/audits/${encodeURIComponent(id)}${tab && `/${tab}`}`;
}

export function currentRoute(): Route {
  const [path = "", query] = location.hash.slice(1).split("?");
  return { path: path.split("/").filter(Boolean), query: new URLSearchParams(query) };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = (): void => setRoute(currentRoute());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Coverage`;
  }, [title]);
}
