import { describe, expect, it } from "vitest";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { startWebServer } from "../support/web-server.ts";
import { looseFiles, numberOf, openSpots, PATHS } from "./shipped.ts";

describe("rows below an http root", () => {
  /** `find` gives the number of the picture for a request. */
  async function readAll(rows: string[], find: (url: URL) => number) {
    const files = await looseFiles();
    const requests = [];
    const root = await startWebServer((request, response) => {
      requests.push(request.url);
      const file = files[PATHS[find(new URL(request.url, "http://host"))]];
      if (file) response.end(file);
      else response.writeHead(404).end();
    });
    const folder = scratchFolder({ list: `image\n${rows.join("\n")}` });
    const { images, read } = await openSpots({ manifest: "list", root }, folder);
    const numbers = [];
    for (const id of images) numbers.push(await numberOf(await read(id)));
    return { numbers, requests };
  }

  it("are names, each fetched once", async () => {
    const names = [
      "50% off.jpg",
      "a%20b.jpg",
      "a b.jpg",
      "c.mp4#t=1.jpg",
      "get?id=1.jpg",
      "a?#1.jpg",
      "a?#2.jpg",
    ];
    const find = (url) => names.indexOf(decodeURIComponent(url.pathname).slice(1));
    const { numbers, requests } = await readAll(names, find);
    expect(numbers).toEqual([...names.keys()]);
    expect(requests).toHaveLength(names.length);
  });

  it("are parts of URLs where the server has no such name", async () => {
    const rows = ["a%20b.jpg", "c%20d.jpg", "get?id=1.jpg", "get?id=2.jpg", "e.jpg?token=secret"];
    const find = (url) => rows.indexOf(url.pathname.slice(1) + url.search);
    const { numbers, requests } = await readAll(rows, find);
    expect(numbers).toEqual([...rows.keys()]);
    expect(requests).toHaveLength(rows.length + 2);
  });
});

describe("the uploads in an export", () => {
  const list = JSON.stringify([
    { id: 1, data: { image: "/data/upload/3/ab12-zo%C3%AB.jpg" } },
    { id: 2, data: { image: "http://localhost:8080/data/upload/3/cd34-2.jpg" } },
  ]);

  it.each(["media/upload/3/", "upload/3/", "3/", "", "images/"])(
    "are read from root/%s",
    async (place) => {
      const files = { [`root/${place}ab12-zoë.jpg`]: "1", [`root/${place}cd34-2.jpg`]: "2" };
      const folder = scratchFolder({ list, ...files });
      const { images, read } = await openSpots({ manifest: "list", root: "root" }, folder);
      expect(images[0]).toBe("/data/upload/3/ab12-zo%C3%AB.jpg");
      expect((await Promise.all(images.map(read))).map(String)).toEqual(["1", "2"]);
    },
  );

  it("need Label Studio if root has none of them", async () => {
    const folder = scratchFolder({ list, "root/other.jpg": "" });
    const attempt = openSpots({ manifest: "list", root: "root" }, folder);
    expect(await refusalOf(attempt)).toMatch(/LABEL_STUDIO_URL/);
  });
});
