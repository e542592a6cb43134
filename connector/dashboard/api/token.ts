import { currentRoute } from "../route.ts";

/** Kept for this tab only, and for this service alone among those behind one proxy. */
const KEY = `token:${location.pathname}`;

export const SESSION_CHANGED = "coverage-session-changed";

export function storedToken(): string | null {
  return sessionStorage.getItem(KEY);
}

export function storeToken(token: string | null): void {
  if (token === null) sessionStorage.removeItem(KEY);
  else sessionStorage.setItem(KEY, token);
  dispatchEvent(new Event(SESSION_CHANGED));
}

/** The token leaves the address bar at once, so that a copied address does not carry it. */
export function takeTokenFromLink(): void {
  const { path, query } = currentRoute();
  const token = query.get("token");
  if (token === null) return;
  history.replaceState(null, "", `#/${path.join("/")}`);
  storeToken(token);
}
