/** Whether coordinates are on the image as viewers show it, or on its pixels before EXIF rotation. */
export const BOX_FRAMES = ["upright", "stored"] as const;
export type BoxFrame = (typeof BOX_FRAMES)[number];

/** Makes each box an item of the audit, in place of its image. */
export interface BoxOptions {
  /** Absolute paths or S3 addresses. Left out: the boxes are in the source itself. */
  readonly from?: readonly string[];
  /** Left out: all. */
  readonly classes?: readonly string[];
  /** In pixels, of the longer side. Smaller boxes are left out. */
  readonly minSize?: number;
  /** Left out: told from the sizes that the label files declare. */
  readonly frame?: BoxFrame;
  /** The attributes for which an image's own labels hold for each of its boxes. */
  readonly inherit?: readonly string[];
}

/** What the label files call each box, in the order of the items. */
export interface BoxOrigins {
  /** Several are joined by " + ". */
  readonly classes: readonly string[];
  /** COCO's id of the annotation, Label Studio's of the region, YOLO's line, or VOC's place in the file. */
  readonly refs: readonly (string | number)[];
}
