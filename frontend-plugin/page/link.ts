export interface Link {
  readonly audit: string;
  readonly secret: string;
  /** A task to open first. */
  readonly task: string | undefined;
}

/** What the page's address says. A link to one task has no secret, and relies on an earlier visit. */
export function readLink(): Link | undefined {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const audit = parameters.get("audit");
  const secret = parameters.get("secret") ?? localStorage.getItem(secretKey(audit));
  return audit && secret ? { audit, secret, task: parameters.get("task") ?? undefined } : undefined;
}

export function rememberLink({ audit, secret }: Link): void {
  localStorage.setItem(secretKey(audit), secret);
}

function secretKey(audit: string | null): string {
  return `coverage-secret:${audit}`;
}
