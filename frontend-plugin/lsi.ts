/** The part of Label Studio's plugin interface that the plugin uses. */
export interface Lsi {
  readonly dataObj: Readonly<Record<string, unknown>>;
  /** A handler that returns false blocks the save. Label Studio drops it with the annotation. */
  on(event: "beforeSaveAnnotation", handler: () => boolean): void;
}
