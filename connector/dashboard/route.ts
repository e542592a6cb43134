import { useEffect, useState } from "preact/hooks";

/** The page is named in the fragment, so that the server needs to know of one page only. */
export type Route = readonly string[];

export const LIST_LINK = "#/";
export const CREATE_LINK = "#/new";

export function auditLink(id: string, tab = ""): string {
  return `#/audits/${encodeURIComponent(id)}${tab && `/${tab}`}`;
}

function currentRoute(): Route {
  return location.hash.slice(1).split("/").filter(Boolean);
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
