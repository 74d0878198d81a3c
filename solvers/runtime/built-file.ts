// Workers and kernels exist only as built files, also when the caller runs from the sources.
// This code runs from its source, from its built file, or bundled in dist/bin/.
const { url } = import.meta;
const builtRoot = new URL(
  url.endsWith(".ts") ? "../../dist/" : url.endsWith("/built-file.js") ? "../../" : "../",
  url,
);

/** The URL of a built file, from its path in the project: "solvers/krylov/vectors/vector-job.js". */
export function builtFile(path: string): URL {
  return new URL(path, builtRoot);
}
