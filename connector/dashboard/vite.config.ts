import { defineConfig } from "vite";

export default defineConfig({
  // Relative, so that the pages work under any path prefix.
  base: "./",
  build: {
    outDir: "../../dist/dashboard",
    emptyOutDir: true,
    license: { fileName: "licenses.md" },
  },
});
