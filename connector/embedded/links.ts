const LABELING_PATH = "/label";

/** The labeling page. Its parameters stand after the "#", which reaches no server's log. */
export function pageUrl(
  publicUrl: string,
  parameters: { audit: string; secret: string } | { audit: string; task: string },
): string {
  return `${publicUrl}${LABELING_PATH}/#${new URLSearchParams(parameters)}`;
}

/** Under this lie a task's tiles, one by one, and its examples. The task's key is the secret. */
export function closeUpsPath(auditId: string, taskKey: string): string {
  return `${LABELING_PATH}/close-ups/${auditId}/${taskKey}`;
}
