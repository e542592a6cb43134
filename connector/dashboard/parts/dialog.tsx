import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { useAction } from "../api/use-action.ts";
import { Alert } from "./alert.tsx";
import { Form } from "./fields.tsx";

interface DialogProps {
  readonly title: string;
  readonly wide?: boolean;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

/** Open for as long as it is rendered. The browser keeps the focus in it and handles Escape. */
export function Dialog({ title, wide, onClose, children }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    return () => void setTimeout(() => opener?.focus());
  }, []);
  return (
    <dialog ref={dialog} class={wide ? "wide" : ""} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      {children}
      <button type="button" class="close" aria-label="Close" onClick={onClose}>
        ✕
      </button>
    </dialog>
  );
}

interface FormDialogProps extends DialogProps {
  readonly submitLabel: string;
  readonly isDestructive?: boolean;
  /** The dialog closes if this succeeds, and shows why if it does not. */
  readonly onSubmit: () => Promise<unknown>;
}

export function FormDialog(props: FormDialogProps): VNode {
  const { title, submitLabel, isDestructive, onSubmit, onClose, children } = props;
  const action = useAction();
  return (
    <Dialog title={title} onClose={onClose}>
      <Form class="stack" onSubmit={() => action.run(() => onSubmit().then(onClose))}>
        {children}
        <Alert problem={action.problem} />
        <div class="buttons end">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button
            type="submit"
            class={isDestructive ? "danger" : "primary"}
            aria-busy={action.busy}
          >
            {submitLabel}
          </button>
        </div>
      </Form>
    </Dialog>
  );
}
