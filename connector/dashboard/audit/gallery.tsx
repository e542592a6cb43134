import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { LabeledImage } from "../../http/api/schemas/images.ts";
import { usePages } from "../parts/paging.tsx";
import { Loaded } from "../parts/states.tsx";
import { OverruleDialog } from "./overrule-dialog.tsx";
import { Picture } from "./picture.tsx";
import type { AuditProps } from "./scope.ts";

const PAGE_SIZE = 50;
const THUMBNAIL_SIZE = 200;

interface GalleryProps extends AuditProps {
  readonly list: "members" | "overrules";
  readonly query?: Record<string, string>;
  readonly empty: ComponentChildren;
  /** Shown above the images, given how many there are. */
  readonly lead?: (total: number) => ComponentChildren;
}

/** A list of an audit's images, each of which opens for overruling. */
export function Gallery({ audit, refresh, list, query, empty, lead }: GalleryProps): VNode {
  const { page, pager } = usePages<LabeledImage>(audit.id, list, PAGE_SIZE, query);
  const [opened, setOpened] = useState<LabeledImage>();
  const [news, setNews] = useState("");

  function showChange(text: string): void {
    setNews(text);
    page.reload();
    refresh();
  }

  return (
    <>
      <Loaded resource={page}>
        {({ total, items }) =>
          total === 0 ? (
            empty
          ) : (
            <>
              {lead?.(total)}
              <ul class="gallery">
                {items.map((item) => (
                  <li key={item.image}>
                    <button
                      type="button"
                      title={item.image}
                      aria-label={item.image + (item.overrule ? ", overruled" : "")}
                      onClick={() => setOpened(item)}
                    >
                      <Picture auditId={audit.id} image={item.image} size={THUMBNAIL_SIZE} />
                      {item.overrule && <span class="badge">overruled</span>}
                    </button>
                  </li>
                ))}
              </ul>
              {pager}
            </>
          )
        }
      </Loaded>
      <p class="hint" role="status">
        {news}
      </p>
      {opened && (
        <OverruleDialog
          audit={audit}
          item={opened}
          onChanged={showChange}
          onClose={() => setOpened(undefined)}
        />
      )}
    </>
  );
}
