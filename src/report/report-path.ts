import { InputError } from "../../solvers/runtime/input-error.ts";
import { checkWritable } from "../files/output.ts";
import { decodeText, headOf } from "../files/text.ts";

export function checkReportPath(key: string, path: string): void {
  checkWritable(key, path);
  const head = headOf(path, 64);
  if (head && !/^\s*(<|$)/.test(decodeText(head)) && !/\.html?$/i.test(path))
    throw new InputError(
      `${key} = "${path}": that file is not a page, and would be lost; give another path.`,
    );
}
