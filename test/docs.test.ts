import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { KEYS } from "../src/config/keys.ts";

// An example ends its output line with a comment that gives the start of what it prints.
const examples = [...readFileSync("docs/library.md", "utf8").matchAll(/```js\n([\s\S]*?)```/g)].map(
  ([, code]) => code,
);

test.each(examples.map((code, index) => [index + 1, code]))(
  "example %i of the library's page prints what it says, and ends",
  (_, code) => {
    const options = { encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0" } };
    const printed = execFileSync(process.execPath, ["--input-type=module", "-e", code], options)
      .trimEnd()
      .split("\n");
    const promised = [...code.matchAll(/\); \/\/ (.*?)…?$/gm)].map(([, text]) => text);
    expect(promised).toHaveLength(printed.length);
    expect(printed.map((line, i) => line.slice(0, promised[i]?.length))).toEqual(promised);
  },
);

test("every key is documented", () => {
  const page = readFileSync("docs/configs.md", "utf8");
  expect(
    Object.values(KEYS)
      .flatMap(Object.keys)
      .filter((name) => !page.includes(`\`${name}\``)),
  ).toEqual([]);
});

test("every link between the pages leads somewhere", () => {
  const anchorsOf = (path) =>
    [...readFileSync(path, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const page of [
    "README.md",
    ...readdirSync("docs")
      .filter((name) => name.endsWith(".md"))
      .map((name) => join("docs", name)),
  ]) {
    for (const [link, file, anchor] of readFileSync(page, "utf8").matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)) {
      if (file.startsWith("https://")) continue;
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)), `${page}: ${link}`).toBe(
        true,
      );
    }
  }
});
