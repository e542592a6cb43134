import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

const FILES = [
  ["report?format=html", "Report", "One HTML file, to hand on or print"],
  [
    "report?format=html&images=false",
    "Report without images",
    "For readers who may not see the images",
  ],
  ["report?format=markdown", "Dataset card section", "Markdown"],
  ["report?format=csv", "Groups", "CSV, a row for each group"],
  ["report?format=json", "Result", "JSON, for pipelines"],
  ["exports/labels", "Labels learned", "CSV, a row for each image"],
  ["exports/answers", "Raw answers", "CSV: task, worker, label"],
] as const;

interface DownloadMenuProps {
  readonly isMain: boolean;
  readonly busy: boolean;
  readonly onChoose: (file: string) => unknown;
}

export function DownloadMenu({ isMain, busy, onChoose }: DownloadMenuProps): VNode {
  const [isOpen, setOpen] = useState(false);
  const menu = useRef<HTMLDivElement>(null);
  const opener = useRef<HTMLButtonElement>(null);

  function close(): void {
    setOpen(false);
    opener.current?.focus();
  }

  useEffect(() => {
    if (!isOpen) return;
    const stop = new AbortController();
    for (const type of ["pointerdown", "focusin"]) {
      addEventListener(
        type,
        ({ target }) => setOpen(!!menu.current?.contains(target as Node)),
        stop,
      );
    }
    addEventListener("keydown", ({ key }) => key === "Escape" && close(), stop);
    return () => stop.abort();
  }, [isOpen]);

  return (
    <div class="menu" ref={menu}>
      <button
        type="button"
        ref={opener}
        class={isMain ? "primary" : ""}
        aria-expanded={isOpen}
        aria-busy={busy}
        onClick={() => setOpen(!isOpen)}
      >
        {busy ? "Preparing…" : "Download"} <span class="caret" />
      </button>
      {isOpen && (
        <ul>
          {FILES.map(([file, title, hint]) => (
            <li key={file}>
              <button
                type="button"
                onClick={() => {
                  close();
                  onChoose(file);
                }}
              >
                {title} <span class="hint">{hint}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
