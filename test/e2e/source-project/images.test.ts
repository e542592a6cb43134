import { rm } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { openSpots } from "../../datasets/shipped.ts";
import { refusalOf } from "../../support/scratch.ts";
import { startWebServer } from "../../support/web-server.ts";
import { HAS_PERSONAL_ACCESS_TOKENS } from "../support/install.ts";
import { startS3 } from "../support/moto.ts";
import { startProxy } from "../support/proxy.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { drawSwatch } from "../support/swatches.ts";
import { createSourceProject, listed } from "./source-project.ts";

const labelStudio = sharedLabelStudio();
const pictures = await Promise.all(
  Array.from({ length: 8 }, (_, serial) =>
    drawSwatch({ serial, labels: { colour: "red", spot: "black" } }),
  ),
);

/** Another party's server, which gives `/3.png` for any path that ends so, and notes what it is sent. */
async function startImageHost() {
  const authorizations: unknown[] = [];
  const url = await startWebServer((request, response) => {
    authorizations.push(request.headers.authorization);
    response.end(pictures[/(\d)\.png/.exec(request.url)[1]]);
  });
  return { url, authorizations };
}

describe("a project's images", () => {
  it("are read from uploads, local files and URLs, with either kind of token", async () => {
    const project = await createSourceProject(labelStudio);
    const host = await startImageHost();
    const tasks = [
      ...(await project.upload({ "plain.png": pictures[0], "Zoë 100%.png": pictures[1] })),
      ...(await project.addLocalFiles({ "plain.png": pictures[2], "a+b & é #1.png": pictures[3] })),
      ...(await project.add([
        { photo: `${host.url}/4.png?token=a-secret-of-the-host` },
        { photo: `data:image/png;base64,${pictures[5].toString("base64")}` },
      ])),
    ];
    const personal = HAS_PERSONAL_ACCESS_TOKENS ? [await labelStudio.personalAccessToken()] : [];
    for (const token of [labelStudio.legacyToken, ...personal]) {
      const { images, read, imageOf } = await project.open(
        {},
        { env: { LABEL_STUDIO_API_KEY: token } },
      );
      expect(await Promise.all(tasks.map((task) => read(imageOf(task))))).toEqual(
        pictures.slice(0, 6),
      );
      expect(images.join()).not.toContain("secret");
    }
  });

  it("are excluded by their paths", async () => {
    const project = await createSourceProject(labelStudio);
    const [kept] = await project.add(
      ["photos", "masks"].map((folder) => ({ photo: `http://127.0.0.1/${folder}/1.png` })),
    );
    const dataset = { labelStudioProject: project.id, exclude: ["masks/**"] };
    const env = {
      LABEL_STUDIO_URL: labelStudio.url,
      LABEL_STUDIO_API_KEY: labelStudio.legacyToken,
    };
    const { images, omissions } = await openSpots(dataset, "/", { env });
    expect(images).toEqual([`task-${kept}/photos/1.png`]);
    expect(omissions).toMatchObject([{ kind: "excluded", count: 1 }]);
  });

  it("have the subjects that a field of their tasks names", async () => {
    const project = await createSourceProject(labelStudio);
    const patients = [7, "7.0", "Bo", null];
    const tasks = await project.add(
      listed(4).map(({ data }, index) => ({ data: { ...data, Patient: patients[index] } })),
    );
    const env = {
      LABEL_STUDIO_URL: labelStudio.url,
      LABEL_STUDIO_API_KEY: labelStudio.legacyToken,
    };
    const source = { labelStudioProject: project.id, subject: "patient" };
    expect(await refusalOf(openSpots(source, "/", { env }))).toMatch(
      `no subject under "patient": task ${tasks[3]}.`,
    );
    const { images, subjects } = await openSpots({ ...source, exclude: "3.png" }, "/", { env });
    expect([...subjects.values()]).toEqual([images[0], images[0], images[2]]);
  });

  it("are read from a source storage, whether it presigns or passes them on", async () => {
    const s3 = await startS3();
    onTestFinished(s3.stop);
    const names = ["plain.png", "a+b é.png"];
    await s3.put("photos", { [`in/${names[0]}`]: pictures[0], [`in/${names[1]}`]: pictures[1] });
    const storage = { ...s3.storage, bucket: "photos", prefix: "in" };
    for (const presign of [true, false]) {
      const project = await createSourceProject(labelStudio);
      const tasks = await project.sync("s3", { ...storage, presign }, names);
      // With a suffix, the signed URL names a type, and moto answers 403 instead of 404.
      const lost = await project.add([
        { photo: "s3://photos/in/gone" },
        { photo: "gs://no/1.png" },
      ]);
      const { read, imageOf } = await project.open();
      expect(await Promise.all(tasks.map((task) => read(imageOf(task))))).toEqual(
        pictures.slice(0, 2),
      );
      const errors = await Promise.all(lost.map((task) => read(imageOf(task)).catch((e) => e)));
      expect(errors.map(({ isGone }) => isGone)).toEqual([presign, false]);
    }
  });

  it("come with the cause when they cannot be read", async () => {
    const project = await createSourceProject(labelStudio);
    const [moved] = await project.addLocalFiles({ "moved.png": pictures[0] });
    await rm(join(labelStudio.localFiles, `project ${project.id}`, "moved.png"));
    const [bucket, bare, upload] = await project.add(
      ["s3://no-storage/1.png", "photos/1.png", `/data/upload/${project.id}/gone.png`].map(
        (photo) => ({ photo }),
      ),
    );
    const { read, imageOf } = await project.open();
    const cause = (task: number) => refusalOf(read(imageOf(task)));
    expect(await cause(moved)).toContain("LOCAL_FILES_DOCUMENT_ROOT");
    expect(await cause(bucket)).toContain("a source storage of the project covers it");
    expect(await cause(bare)).toContain("not an address at which Label Studio could show an image");
    expect(await cause(upload)).toContain("upload it again");
  });

  it("are all found in a project of several pages, each once, by reading alone", async () => {
    const project = await createSourceProject(labelStudio);
    await project.add([...listed(1000), ...listed(2), { data: { photo: "" } }]);
    const methods = new Set<string>();
    const url = await startProxy(labelStudio.url, ({ method }, send) => {
      methods.add(method);
      return send();
    });
    const { images, warnings, writeBack } = await project.open(
      {},
      { env: { LABEL_STUDIO_URL: url } },
    );
    expect(images.map((image) => image.split("/").at(-1))).toEqual(
      listed(1000).map((_, index) => `${index}.png`),
    );
    expect(warnings.join("\n")).toMatch(/1 task with no image.*\n.*2 repeats/);
    expect({ methods, writeBack }).toEqual({ methods: new Set(["GET"]), writeBack: undefined });
  });

  it("need `imageField` where a task has two", async () => {
    const config = '<View><Image name="a" value="$before"/><Image name="b" value="$after"/></View>';
    const project = await createSourceProject(labelStudio, config);
    expect(await refusalOf(project.open())).toContain("has no tasks");
    const [task] = await project.add([
      { before: "/data/upload/1/a.png", after: "/data/upload/1/b.png" },
    ]);
    expect(await refusalOf(project.open())).toContain('several image fields: "before", "after"');
    expect((await project.open({ imageField: "$After" })).images).toEqual([`task-${task}/b.png`]);
    expect(await refusalOf(project.open({ labelStudioProject: 1e9 }))).toContain("has no project");
  });
});

describe("the token", () => {
  it("goes to Label Studio's files alone, wherever a task or a redirect points", async () => {
    const project = await createSourceProject(labelStudio);
    const host = await startImageHost();
    const sent = new Map<string, boolean>();
    // A proxy that sends some files on to a store of its own, and has another program beside them.
    const url = await startProxy(labelStudio.url, async ({ path, headers }, send) => {
      sent.set(path, headers.authorization !== undefined);
      const redirect = (location: string) =>
        new Response(null, { status: 303, headers: { location } });
      if (path === "/data/upload/1/away.png") return redirect(`${host.url}/0.png`);
      if (path === "/data/upload/1/beside.png") return redirect("/minio/1.png");
      return path.startsWith("/minio/") ? new Response(pictures[1]) : send();
    });
    const tasks = await project.add(
      [
        "/data/upload/1/away.png",
        "/data/upload/1/beside.png",
        `${host.url}/2.png`,
        `${host.url.replace("http:", "")}/3.png`,
        `${host.url}/data/upload/1/4.png`,
        "/data/../api/current-user/token",
      ].map((photo) => ({ photo })),
    );
    const { read, imageOf } = await project.open({}, { env: { LABEL_STUDIO_URL: url } });
    const files = await Promise.allSettled(tasks.map((task) => read(imageOf(task))));

    expect(files.map(({ value }) => value)).toEqual([...pictures.slice(0, 5), undefined]);
    expect(host.authorizations).toEqual(Array(4).fill(undefined));
    expect(Object.fromEntries(sent)).toMatchObject({
      "/data/upload/1/away.png": true,
      "/minio/1.png": false,
      "/api/current-user/token": false,
    });
  });

  it("does not open other hosts to an audit under an access policy", async () => {
    const project = await createSourceProject(labelStudio);
    const host = await startImageHost();
    const [own] = await project.upload({ "own.png": pictures[0] });
    const [foreign] = await project.add([{ photo: `${host.url}/1.png` }]);
    const { read, imageOf } = await project.open({}, { access: { roots: [], hosts: [] } });
    expect(await read(imageOf(own))).toEqual(pictures[0]);
    expect(await refusalOf(read(imageOf(foreign)))).toContain("--allow-host");
    expect(host.authorizations).toEqual([]);
  });
});
