import type { AccessPolicy } from "../datasets/access.ts";
import type { Dataset } from "../datasets/dataset.ts";
import { openDataset } from "../datasets/open-dataset.ts";
import { openEmbeddings } from "../embeddings/open-embeddings.ts";
import { formatCount } from "../format.ts";
import type { Audit } from "../model/audit.ts";
import { quoteAll } from "../phrases.ts";
import { backOff } from "../retry.ts";
import type { AuditStore } from "../store/audit-store.ts";
import { AuditState, type StateInputs } from "./audit-state.ts";
import { loadEngineSettings } from "./engine-settings.ts";
import { type BasisOptions, misfitsOf, nextBasis, withListed } from "./fit.ts";
import { openCountedImages, searchForCopies } from "./images/counted-images.ts";
import type { Downloads } from "./images/downloads.ts";
import { copyNotices, unreachableNotice, voidChanged } from "./images/image-notices.ts";
import { ImageRecords } from "./images/image-records.ts";
import { ImageInspector } from "./images/inspector.ts";
import type { LazyDataset } from "./images/lazy-dataset.ts";
import type { FinishWithout } from "./images/loss.ts";
import { voidMisdrawn } from "./images/misdrawn.ts";
import { checkRemoval, checkSameFiles, removedSince } from "./images/same-dataset.ts";
import { compareMembers } from "./near-copies/compare-members.ts";

export interface LoadOptions extends BasisOptions {
  readonly finishWithout?: FinishWithout | undefined;
  /** What earlier loads of the same run have fetched. */
  readonly downloads?: Downloads | undefined;
  /** Gives up on a start that is still waiting. */
  readonly signal?: AbortSignal;
}

/** An audit for running: lists its dataset afresh, and squares that with what is stored. */
export async function loadForRunning(
  audit: Audit,
  store: AuditStore,
  options: LoadOptions,
): Promise<{ state: AuditState; inspector: ImageInspector }> {
  const { notify, access, acceptDataset, downloads } = options;
  const warn = (message: string): void => notify({ code: "input", message });
  const earlier = await store.images.listing();
  // First, so that a manifest that is edited while it is read shows as edited.
  const begun = await nextBasis(audit, earlier, store, options);
  const opened = await openDataset(audit, { warn, access });
  const dataset = downloads?.inFrontOf(opened) ?? opened;
  const basis = await withListed(begun, dataset, access);
  const embeddings = await openEmbeddings(audit, dataset.images, { warn, access });
  const settings = { ...(await loadEngineSettings(audit, dataset, warn)), embeddings };
  const { images, known, predictions, subjects } = settings;

  const removed = removedSince(earlier, dataset);
  const records = new ImageRecords(dataset, await store.images.notes());
  const inspector = new ImageInspector(dataset, records, store, { acceptDataset, downloads });
  if (options.finishWithout === "none") inspector.finishWithout("none");
  // Until someone has answered, there is no earlier dataset to be true to.
  const isBegun = (await store.annotations.lastAnswerAt()) !== null || (known?.size ?? 0) > 0;
  if (isBegun && !acceptDataset) {
    checkRemoval(audit.name, removed.newly, earlier?.images ?? [], images);
    await checkSameFiles(audit.name, inspector);
  }
  await voidChanged(inspector, notify);
  await voidMisdrawn(inspector, notify);
  await inspector.retryLeftOut();
  if (removed.newly.length > 0) {
    notify({
      code: "images-removed",
      message: `${formatCount(removed.newly.length, "image")} left the dataset since the last run, and will not count: ${quoteAll(removed.newly)}.`,
      remedy:
        "If that is a mistake, put them back and run the audit again. Their answers are kept.",
    });
  }

  const inputs = { basis, audit, dataset, settings, records, removed: removed.all };
  const state = await withCountedImagesOpened(store, inputs, inspector, options);
  // Last, so that no reader of the store meets trusted labels whose images were never opened.
  const source = audit.dataset;
  const listing = { source, basis, images, known, predictions, subjects, removed: removed.all };
  await store.images.setListing({ ...listing, boxOrigins: dataset.boxOrigins });
  return { state, inspector };
}

/** An audit for reading, from the store alone. Undefined if it has never been started. */
export async function loadForReading(
  audit: Audit,
  store: AuditStore,
  { read, stamp }: LazyDataset,
  access?: AccessPolicy,
): Promise<AuditState | undefined> {
  const listing = await store.images.listing();
  if (!listing) return undefined;
  const { source, images, known, predictions, subjects, removed } = listing;
  const dataset: Dataset = {
    images,
    known,
    predictions,
    subjects,
    read,
    stamp,
    boxOrigins: listing.boxOrigins,
    omissions: listing.basis?.omissions,
  };
  // The listing holds the predictions, and what is wrong with them was said at the start.
  const settings = await loadEngineSettings(
    { ...audit, predictions: undefined },
    dataset,
    () => {},
  );
  const records = new ImageRecords(new Set(images), await store.images.notes());
  const asRun = { ...audit, dataset: source };
  const inputs = { basis: listing.basis, audit: asRun, dataset, settings, records, removed };
  const state = await AuditState.load(store, inputs);
  state.misfits = await misfitsOf(audit, listing, store, access);
  return state;
}

async function withCountedImagesOpened(
  store: AuditStore,
  inputs: StateInputs,
  inspector: ImageInspector,
  { notify, signal = new AbortController().signal }: LoadOptions,
): Promise<AuditState> {
  for (let outages = 0; ; ) {
    // A new state is built from the records as they are.
    inspector.takeAffected();
    const state = await AuditState.load(store, inputs);
    const isFirm = await openCountedImages(state, inspector, signal);
    await compareMembers(state, store, inspector, signal);
    const unsearched = await searchForCopies(state, inspector, signal);
    await inspector.save();
    signal.throwIfAborted();
    const outage = !isFirm && inspector.isInOutage && unreachableNotice(inspector);
    if (!outage && !state.isOutdated) {
      for (const notice of copyNotices([...state.trusted.disputed.keys()], unsearched))
        notify(notice);
      return state;
    }
    if (!outage) continue;
    if (outages === 0) notify(outage);
    await backOff(++outages, { signal });
    signal.throwIfAborted();
    await inspector.inspect([...inspector.records.unreachable.keys()].slice(-1));
    inspector.allowAnotherTry();
  }
}
