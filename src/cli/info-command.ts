import type { OrbitalName } from "../../hamiltonians/symmetry/orbital-space.ts";
import { describeLabels } from "../../hamiltonians/symmetry/sectors.ts";
import { formatBytes } from "../../solvers/runtime/machine.ts";
import { MOST_RANKS } from "../../solvers/runtime/ranks.ts";
import { formatCount, formatEnergy, formatTable } from "../report/table.ts";
import { type Info, info } from "../tasks/info.ts";
import { THEOREM_NAMES } from "../tasks/solve/describe-result.ts";
import { configOf, type Flags, wholeFlag } from "./flags.ts";
import { printJson, printText } from "./standard-output.ts";

const listOrbitals = (names: OrbitalName[]): string =>
  names.map((name) => (Array.isArray(name) ? `(${name.join(",")})` : name)).join(" ") || "none";

function describeInfo(found: Info): string {
  const { entriesPerColumn: entries, memory, reference, sectorProof, provenSector } = found;
  const vectors = found.fourVectors ? ` of four vectors in ${found.fourVectors} precision` : "";
  const plan = found.obstacle
    ? ""
    : `; the run would take ${found.storage} storage${vectors}, and up to ${formatBytes(memory.planned)}`;
  const hasFillings = found.sectors[0].up !== undefined;
  const { conserved } = found.sectors[0];
  const electrons = hasFillings ? `${reference?.up.length}+${reference?.down.length} electrons` : conserved;
  const filling = electrons ? ` with ${electrons}` : "";
  const tasks = Object.entries(found.tasks);
  const summary = formatTable([
    ...(found.sites ? [["orbitals", String(found.sites)]] : []),
    ["determinants", `${formatCount(found.totalDimension)} in all`],
    [
      "dimension",
      `${formatCount(found.dimension)}${filling}${found.momentum ? ` at momentum [${found.momentum.join(", ")}]` : ""}`,
    ],
    [
      "entries per column",
      `min ${entries.min}, median ${entries.median}, max ${entries.max}${entries.sampled ? " (sampled)" : ""}`,
    ],
    ...Object.entries(reference ?? {}).map(([spin, names]) => [`reference, ${spin}`, listOrbitals(names)]),
    ["reference energy", formatEnergy(found.referenceEnergy)],
    ...(sectorProof && provenSector
      ? [["ground state", `in ${describeLabels(provenSector)}, by ${THEOREM_NAMES[sectorProof]}`]]
      : []),
    ...(found.workingBasis && found.workingBasis !== "orbital"
      ? [["working basis", found.workingBasis]]
      : []),
    [
      found.ranks ? "memory of a rank" : "memory",
      `dense storage needs ${formatBytes(memory.needed)} of ${formatBytes(memory.available)}${plan}`,
    ],
    ...tasks.flatMap(([name, { memory: own, obstacle }]) =>
      own
        ? [
            [
              `memory of ${name}`,
              `needs ${formatBytes(own.needed)}${obstacle ? "" : `; the run would take up to ${formatBytes(own.planned)}`}`,
            ],
          ]
        : [],
    ),
    ...(found.ranks
      ? [
          [
            "ranks",
            `${formatCount(found.ranks)}; each sends ${formatBytes(found.sentPerProduct ?? 0)} in one product`,
          ],
        ]
      : []),
  ]);
  const rows = found.sectors.map(
    ({ up, down, conserved: own, momentum, irrep, spinFlip, dimension, multiplicity, referenceEnergy }) => [
      ...(hasFillings ? [String(up), String(down)] : []),
      ...(own ? [own] : []),
      momentum ? `[${momentum.join(", ")}]` : "-",
      ...[
        String(irrep ?? "-"),
        String(spinFlip ?? "-"),
        formatCount(dimension),
        String(multiplicity),
        formatEnergy(referenceEnergy),
      ],
    ],
  );
  const sectors = formatTable(
    [
      [
        ...(hasFillings ? ["up", "down"] : []),
        ...(conserved ? ["conserved"] : []),
        "momentum",
        "irrep",
        "spin flip",
        "dimension",
        "copies",
        "reference energy",
      ],
      ...rows,
    ],
    hasFillings ? [0, 1, 4, 5, 6, 7] : [2, 3, 4, 5],
  );
  const refusals = [["solve", found] as const, ...tasks].flatMap(([name, { obstacle }]) =>
    obstacle ? `${name} would refuse: ${obstacle}` : [],
  );
  return [summary, sectors, ...refusals].join("\n\n");
}

export async function infoCommand(path: string | undefined, flags: Flags): Promise<void> {
  const ranks = flags.ranks === undefined ? undefined : wholeFlag(flags, "ranks", MOST_RANKS);
  const found = await info(configOf(path, { ...flags, ranks: undefined }), { ranks });
  for (const warning of found.warnings) console.error(`Note: ${warning}`);
  await (flags.json ? printJson(found) : printText(describeInfo(found)));
}
