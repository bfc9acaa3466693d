// Builds the app into the directory that is the first argument.
import { cpSync } from "node:fs";
import { buildSync } from "esbuild";

const source = `${import.meta.dirname}/app`;
const out = process.argv[2];
cpSync(`${source}/public`, out, { recursive: true });
buildSync({
  entryPoints: [`${source}/main.jsx`],
  outdir: `${out}/assets`,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  jsx: "automatic",
  jsxImportSource: "preact",
});
