import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Trace } from "../../../src/files/trace.ts";
import { saved } from "../../support/command.ts";

const FIRST = "columnAccesses,energy,projectedEnergy,stored,seconds,errorEstimate";
const MEASURED = `${FIRST},epsObj,epsEnergy,epsTan`;
const POINT = {
  ...{ columnAccesses: 7, energy: -1, projectedEnergy: null, stored: 30, storedX: 5, errorEstimate: 0.5 },
  leadingProjectedEnergy: -2,
  ...{ epsObj: 1, epsEnergy: 2, epsTan: 3 },
};

test.each([
  ["a new trace", "", false, `${FIRST},storedX,leadingProjectedEnergy`, "0.5,5,-2"],
  ["a new trace with measures", "", true, `${MEASURED},storedX,leadingProjectedEnergy`, "0.5,1,2,3,5,-2"],
  ["a resumed trace", `${FIRST},storedX\n`, false, `${FIRST},storedX`, "0.5,5"],
  ["a resumed trace without storedX", `${FIRST}\n`, false, FIRST, "0.5"],
  ["a resumed trace with measures and without storedX", `${MEASURED}\n`, true, MEASURED, "0.5,1,2,3"],
  ["a resumed trace that had no measures", `${FIRST},storedX\n`, true, `${FIRST},storedX`, "0.5,5"],
])("%s has a cell for each of its columns", (_, before, withMeasures, header, ending) => {
  const path = saved(before);
  const trace = new Trace(path, withMeasures, true);
  trace.add(POINT);
  trace.close();
  expect(readFileSync(path, "utf8").replace(/\d+\.\d{4}/, "TIME")).toBe(
    `${header}\n7,-1,,30,TIME,${ending}\n`,
  );
});
