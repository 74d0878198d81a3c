// Fails if folders import each other in a circle, even for a type or by `import()`. A subfolder is a folder of its own.
// Biome finds the circles between files, and has no rule for folders.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'`](\.\.?\/[^"'`]+)["'`]/g;

/** For each folder, the others that it imports, each with one import that shows it. */
type Graph = Map<string, Map<string, string>>;

function graphOf(roots: string[]): Graph {
  const graph: Graph = new Map();
  const files = roots.flatMap((root) =>
    readdirSync(root, { recursive: true, encoding: "utf8" }).map((name) => join(root, name)),
  );
  for (const file of files.filter((name) => name.endsWith(".ts")).sort()) {
    const folder = dirname(file);
    const imported = graph.get(folder) ?? new Map<string, string>();
    for (const [, path] of readFileSync(file, "utf8").matchAll(RELATIVE_IMPORT)) {
      const target = join(folder, path);
      if (dirname(target) !== folder) imported.set(dirname(target), `${file} imports ${target}`);
    }
    graph.set(folder, imported);
  }
  return graph;
}

/** The imports along the shortest way from a folder back to itself, or null. */
function circleThrough(start: string, graph: Graph): string[] | null {
  // A Map's loop also visits what is added on the way, so this searches breadth first.
  const ways = new Map<string, string[]>([[start, []]]);
  for (const [folder, way] of ways) {
    for (const [next, step] of graph.get(folder) ?? []) {
      if (next === start) return [...way, step];
      if (!ways.has(next)) ways.set(next, [...way, step]);
    }
  }
  return null;
}

const graph = graphOf(process.argv.slice(2));
const circles = new Map<string, string[]>();
for (const folder of graph.keys()) {
  const circle = circleThrough(folder, graph);
  // Each folder of a circle finds it again.
  const key = circle?.toSorted().join() ?? "";
  if (circle && !circles.has(key)) circles.set(key, circle);
}
for (const circle of circles.values()) console.error(["A circle between folders:", ...circle].join("\n  "));
process.exitCode = circles.size > 0 ? 1 : 0;
