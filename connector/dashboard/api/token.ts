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
  const [page = "", query = ""] = location.hash.split("?");
  // A plus is common in a token, and stands for no space.
  const token = new URLSearchParams(query.replaceAll("+", "%2B")).get("token");
  if (token === null) return;
  history.replaceState(null, "", page);
  storeToken(token);
}
