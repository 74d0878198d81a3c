import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, solve } from "../../../src/index.ts";
import { saved } from "../../support/command.ts";
import { eigenvalues, largestDifference, randomSymmetric } from "../../support/dense.ts";
import { damages, SAVED_FORMS } from "../../support/texts.ts";

function textOf(matrix, format, symmetry) {
  const entries = matrix.flatMap((column, j) =>
    column.flatMap((value, i) => (symmetry === "general" || i >= j ? [[i + 1, j + 1, value]] : [])),
  );
  const lines =
    format === "array"
      ? entries.map(([, , value]) => value)
      : entries.filter(([, , value]) => value !== 0).map((entry) => entry.join(" "));
  return `%%MatrixMarket matrix ${format} real ${symmetry}\n% a comment\n${matrix.length} ${matrix.length} ${format === "array" ? "" : lines.length}\n${lines.join("\n")}\n`;
}

const solveText = (content, solver) => solve({ model: { matrix: saved(content) }, solver });
const SMALL = randomSymmetric(5, 1, 0.5);
const TEXT = textOf(SMALL, "coordinate", "symmetric");

test("every form gives the levels at both ends, on both storages", async () => {
  const matrix = randomSymmetric(90, 2, 0.1);
  const spectrum = eigenvalues(matrix);
  for (const format of ["coordinate", "array"]) {
    for (const [symmetry, storage] of [
      ["symmetric", "dense"],
      ["general", "sparse"],
    ]) {
      const text = textOf(matrix, format, symmetry);
      expect((await solveText(text, { storage })).energy).toBeCloseTo(spectrum[0], 8);
      expect(
        largestDifference(
          (await solveText(text, { storage, which: "largest", states: 2 })).energies,
          spectrum.slice(-2).reverse(),
        ),
      ).toBeLessThan(1e-8);
    }
  }
});

test.each([
  "coordinate unsigned-integer symmetric\n2 2 3\n1 1 2\n2 1 3\n2 2 2",
  "array unsigned-integer general\n2 2\n2\n3\n3\n2",
])("SciPy's unsigned integers are read (%#)", async (text) => {
  expect((await solveText(`%%MatrixMarket matrix ${text}`)).energy).toBeCloseTo(-1, 9);
});

test.each([...SAVED_FORMS, ["with gzip", gzipSync]])("a matrix saved %s reads the same", async (_, save) => {
  expect((await solveText(save(TEXT))).energy).toBeCloseTo(eigenvalues(SMALL)[0], 9);
});

const BANNER = "%%MatrixMarket matrix coordinate real general\n";

test.each([
  [`${BANNER}2 2 2\n1 2 1\n2 1 3\n`, /line 4.*not symmetric/],
  [`${BANNER}2 2 2\n1 1 1\n`, /incomplete.*1 of 2/],
  [`${BANNER}2 2 1\n3 1 1\n`, /line 3.*1 to 2/],
  [`${BANNER}2 3 1\n1 1 1\n`, /line 2.*not square/],
  [`${BANNER}99999999999 99999999999 1\n`, /line 2.*needs/],
  [BANNER.replace("real", "complex"), /line 1.*complex/],
  ["%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n", /line 5.*not symmetric/],
])("bad input names the line and the cause (%#)", async (text, message) => {
  await expect(solveText(text)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a damaged matrix gives a clear error, or the level of the file as it now reads", async () => {
  const [banner, rest] = TEXT.split(/(?<=comment\n)/);
  let solved = 0;
  await fc.assert(
    fc.property(damages(rest), async (damaged) => {
      const outcome = await solveText(banner + damaged).catch((error) => error);
      if (outcome instanceof InputError) return void expect(outcome.message).toContain("a file");
      const [[n], ...entries] = damaged
        .split("\n")
        .filter((line) => line.trim())
        .map((line) =>
          line
            .trim()
            .split(/\s+/)
            .map((word) => Number(word.replace(/(?<=[\d.])(?=[+-])/, "e"))),
        );
      const matrix = Array.from({ length: n }, () => new Array(n).fill(0));
      for (const [i, j, value] of entries) matrix[i - 1][j - 1] = matrix[j - 1][i - 1] += value;
      expect(Math.abs(outcome.energy - eigenvalues(matrix, 1)[0])).toBeLessThan(
        1e-8 * Math.max(1, ...matrix.flat().map(Math.abs)),
      );
      solved++;
    }),
    { numRuns: 300 },
  );
  expect(solved).toBeGreaterThan(30);
});
