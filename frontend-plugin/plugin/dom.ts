/** Strings among the children stay text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  if (className) created.className = className;
  created.append(...children);
  return created;
}

/** Keeps `child` in `parent` until the signal. */
export function place(parent: Element | null, child: Element, signal: AbortSignal): void {
  parent?.append(child);
  signal.addEventListener("abort", () => child.remove());
}

/** Hears the keys that are pressed alone, and not meant for a field or dialog. */
export function onKey(handler: (event: KeyboardEvent) => void, signal: AbortSignal): void {
  const listener = (event: KeyboardEvent): void => {
    const field =
      "input:not([type=checkbox]), textarea, select, [contenteditable], dialog, [role=dialog]";
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!(event.target instanceof Element && event.target.closest(field))) handler(event);
  };
  window.addEventListener("keydown", listener, { capture: true, signal });
}
