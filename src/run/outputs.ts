// The check, before any work, that a run can write its files and would destroy no other.

import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { arrayOutputs } from "../config/paths.ts";
import { CHECKPOINT_MAGIC } from "../files/checkpoint-magic.ts";
import type { Checkpoint } from "../files/checkpoint-schema.ts";
import { checkWritable, refuseOverwriting } from "../files/output.ts";
import { headOf } from "../files/text.ts";
import { checkReportPath } from "../report/report-path.ts";

function checkCheckpointPath(path: string): void {
  checkWritable("output.checkpoint", path);
  const head = headOf(path, CHECKPOINT_MAGIC.length);
  if (head && !CHECKPOINT_MAGIC.subarray(0, head.length).equals(head))
    throw new InputError(
      `output.checkpoint = "${path}": that file is not a checkpoint, and would be lost; give another path.`,
    );
}

export function checkOutputs({ output, solver, model }: Input, resumed?: Checkpoint): void {
  const { trace, checkpoint, report } = output;
  const arrays = arrayOutputs(output);
  const others = [...Object.entries({ "output.trace": trace, "output.report": report }), ...arrays];
  refuseOverwriting([...others, ["output.checkpoint", checkpoint]], {
    "the Hamiltonian's file": model.fcidump ?? model.matrix ?? model.unitCell?.wannier90,
  });
  refuseOverwriting(others, { "the checkpoint": resumed?.path ?? solver.start });
  if (checkpoint !== undefined) checkCheckpointPath(checkpoint);
  if (report !== undefined) checkReportPath("output.report", report);
  for (const [key, path] of arrays) checkWritable(key, path);
}
