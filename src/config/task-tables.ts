// The table of each task. Its type, its checks and its flags follow from this list.
// Every reader of a config needs them all, so each lies in a folder that imports nothing but `schema/`.
import { EVOLVE_TABLE } from "../tasks/evolve/config/table.ts";
import { SPECTRUM_TABLE } from "../tasks/spectrum/config/table.ts";
import { THERMAL_TABLE } from "../tasks/thermal/config/table.ts";

export const TASK_TABLES = { spectrum: SPECTRUM_TABLE, thermal: THERMAL_TABLE, evolve: EVOLVE_TABLE };
