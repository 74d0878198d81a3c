import { readFileSync } from "node:fs";
import { builtFile } from "../../solvers/runtime/built-file.ts";

export const VERSION: string = JSON.parse(readFileSync(builtFile("../package.json"), "utf8")).version;
