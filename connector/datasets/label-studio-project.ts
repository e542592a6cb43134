import { UserError } from "../errors.ts";
import { Connection } from "../label-studio/connection.ts";
import { credentialsFrom } from "../label-studio/credentials.ts";
import { SourceProject, type SourceTask } from "../label-studio/source-project.ts";
import { type Audit, attributesOf, type ProjectSource } from "../model/audit.ts";
import { quote } from "../phrases.ts";
import type { Dataset, SourceOptions } from "./dataset.ts";
import { controlsOf } from "./label-studio-project/controls.ts";
import { taskFileReader } from "./label-studio-project/files.ts";
import { findImageField, showTask } from "./label-studio-project/image-field.ts";
import { ProjectImages } from "./label-studio-project/project-images.ts";
import { ProjectRegions } from "./label-studio-project/project-regions.ts";
import { TaskLabels } from "./label-studio-project/task-labels.ts";
import { WriteBack } from "./label-studio-project/write-back.ts";

/** The images of a project in Label Studio, with the labels that it has. Opening only reads. */
export async function openLabelStudioProject(
  audit: Audit,
  source: ProjectSource,
  options: Omit<SourceOptions, "exclusions"> = {},
): Promise<Dataset> {
  const connection = new Connection(credentialsFrom(options.env ?? process.env));
  const project = new SourceProject(connection, source.labelStudioProject);
  const warn = (message: string): void => options.warn?.(`Project ${project.id}: ${message}`);
  const settings = await project.settings();

  const pages = project.tasks(["annotations", "predictions"])[Symbol.asyncIterator]();
  let page: SourceTask[] | undefined = (await pages.next()).value;
  if (!page?.length) throw noImages(project, "has no tasks", "Import or sync its images first.");
  const sample = page.map(({ data }) => data);
  const field = findImageField(source.imageField, settings.label_config ?? "", sample);
  const images = new ProjectImages(field);
  const labels = new TaskLabels(attributesOf(audit), source, {
    controls: controlsOf(settings.parsed_label_config ?? {}, field),
    shownVersion: settings.model_version ?? undefined,
  });
  const regions =
    source.boxes && !source.boxes.from
      ? new ProjectRegions(project.id, settings, field, images)
      : undefined;
  const { ofBoxes = audit } = options;
  const written = regions?.translationsOf(attributesOf(ofBoxes), ofBoxes.dataset ?? source);
  const writer = source.writeBack
    ? new WriteBack(ofBoxes, project, images, written ?? labels.translations, warn)
    : undefined;

  for (; page; page = (await pages.next()).value) {
    for (const task of page) {
      images.add(task);
      regions?.add(task);
      writer?.see(task);
      if (options.fieldReader) {
        showTask(options.fieldReader, task.data, images.imagesOf(task), task.id);
      }
      const image = images.soleImageOf(task);
      if (image !== undefined) labels.add(image, task);
    }
  }
  const { ids } = images;
  if (ids.length === 0) {
    const remedy = "Name the field that holds them as `imageField` under `dataset`.";
    throw noImages(project, `has no images in the field ${quote(field)}`, remedy);
  }
  images.report(warn);

  const readFile = taskFileReader(connection, options.access, project);
  return {
    images: ids,
    ...labels.finish(warn),
    async read(id) {
      const image = images.get(id);
      if (!image) throw new Error(`${id} is not in the project.`);
      return readFile(image.address, image.tasks[0]);
    },
    regions: regions && {
      drawing: regions.drawing,
      writeBack: writer && ((learned) => writer.writeRegions(learned)),
    },
    writeBack: writer && ((learned) => writer.write(learned)),
  };
}

function noImages({ id }: SourceProject, problem: string, remedy: string): UserError {
  return new UserError("no-images", `Label Studio project ${id} ${problem}.`, remedy);
}
