// Probes on orbitals that carry labels: plane waves, or the orbitals of a molecule. All amplitudes there are real.
// Among plane waves, the densities n(p) are those of the wave vectors: Σ c†(k + q) c(k) / √N.
import { layoutBytes } from "../../bases/layout.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { Sites } from "../../lattices/sites.ts";
import type { Hamiltonian } from "../../products/hamiltonian.ts";
import type { SectorOperator } from "../../products/sector.ts";
import { MomentumSpace } from "../../symmetry/momentum-space.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { dot } from "../../symmetry/sites/geometry.ts";
import { SectorCounter } from "../../symmetry/symmetry.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import { addProjection } from "../apply.ts";
import type { State } from "../state.ts";
import {
  addTimes,
  eigenphaseOf,
  electronsAdded,
  fillingAfter,
  NO_WEIGHT,
  type Operation,
  type Probe,
  spinFlipAfter,
  termsOfProbe,
} from "./probe.ts";
import { isFilling, type ProbeBasis, type ProbeTarget, type SectorVector } from "./probe-basis.ts";

const stateOf = ({ operator, vector }: SectorVector): State => ({
  basis: (operator as SectorOperator).basis,
  vector,
});

const isWave = (space: OrbitalSpace, probe: Probe): boolean =>
  space instanceof MomentumSpace && electronsAdded(probe) === 0;

/** By c†(R) = Σ exp(-ik·R) c†(k) / √N. A wave vector is the difference of two momenta, and has no twist. */
function inPlaneWaves({ lattice }: MomentumSpace, probe: Probe): Probe {
  const { positions } = new Sites(lattice.cell);
  const [amplitudes, norm] = [new Float64Array(2 * lattice.sites), Math.sqrt(lattice.sites)];
  const origin = lattice.turns(0).map((turns) => (electronsAdded(probe) === 0 ? turns : 0));
  for (let orbital = 0; orbital < lattice.sites; orbital++) {
    const k = lattice.turns(orbital).map((turns, axis) => turns - origin[axis]);
    for (const [p, position] of positions.entries()) {
      const turns = (probe.kind === "removal" ? 1 : -1) * dot(k, position);
      const f = probe.amplitudes.subarray(2 * p, 2 * p + 2);
      addTimes(amplitudes.subarray(2 * orbital), [cosine(turns) / norm, sine(turns) / norm], f);
    }
  }
  return { ...probe, amplitudes };
}

function operationsOf(space: OrbitalSpace, permutations: Int32Array[], probe: Probe): Operation[] {
  const phases = new Float64Array(space.names.length);
  return permutations.map((images) => ({
    sites: isWave(space, probe) ? images.map((k) => space.group.subtract(k, images[0])) : images,
    phases,
  }));
}

/** One for each label. The density of a molecule's orbital has none. */
function partsOf(space: OrbitalSpace, probe: Probe): Probe[] {
  if (!(space instanceof MomentumSpace)) return [probe];
  return [...space.labels].flatMap((p) => {
    const size = Math.hypot(probe.amplitudes[2 * p], probe.amplitudes[2 * p + 1]);
    if (size ** 2 <= NO_WEIGHT) return [];
    return { ...probe, amplitudes: probe.amplitudes.map((_, at) => (at === 2 * p ? size : 0)) };
  });
}

/** `hamiltonianAt` gives H at any filling, on the same orbitals. A molecule's electron probe must be of one orbital. */
export function labelledProbes(
  own: Hamiltonian,
  hamiltonianAt: (filling: Filling) => Hamiltonian,
): ProbeBasis {
  const space = own.orbitals;
  const [{ group, labels }, counter] = [space, new SectorCounter(space)];
  const target = (plan: SectorPlan, probe: Probe): ProbeTarget | null => {
    const filling = fillingAfter(probe, own);
    if (!isFilling(filling, labels.length)) return null;
    const label = labels[probe.amplitudes.findIndex((part) => part !== 0) >> 1];
    const change = probe.kind === "addition" || isWave(space, probe) ? label : 0;
    const total =
      probe.kind === "removal" ? group.subtract(plan.total, label) : group.add(plan.total, change);
    const { permutations, characters, spinFlip } = plan.symmetry;
    const keeps = operationsOf(space, permutations, probe).map((g) => eigenphaseOf(probe, g) !== null);
    const symmetry = {
      permutations: permutations.filter((_, g) => keeps[g]),
      characters: characters.filter((_, g) => keeps[g]),
      spinFlip: spinFlipAfter(probe, spinFlip),
    };
    const dimension = counter.dimension(filling, total, symmetry);
    if (dimension === 0) return null;
    const plain = space.plainSector(filling, total);
    const sector = { ...plain, labels: { ...plain.labels, dimension }, symmetry };
    const terms = isWave(space, probe)
      ? termsOfProbe(
          { ...probe, amplitudes: probe.amplitudes.map((part) => part / Math.sqrt(labels.length)) },
          (q) => Array.from(labels, (k) => [group.add(k, q), k]),
        )
      : termsOfProbe(probe);
    return {
      filling,
      length: dimension,
      layoutBytes: layoutBytes(symmetry) * dimension + layoutBytes(plan.symmetry) * plan.labels.dimension,
      open(unpackLength) {
        const hamiltonian = hamiltonianAt(filling);
        return hamiltonian.open(sector, hamiltonian.reference(total), unpackLength);
      },
      add: (from, to, team) => addProjection(terms, stateOf(from), stateOf(to), team),
    };
  };
  return {
    inOrbitals: (probe) => (space instanceof MomentumSpace ? inPlaneWaves(space, probe) : probe),
    equivalences: ({ equivalences }, probe) => operationsOf(space, equivalences, probe),
    operations: ({ symmetry }, probe) => operationsOf(space, symmetry.permutations, probe),
    parts: (_, probe) => partsOf(space, probe),
    target,
    tableBytes: (filling, threads, unpackLength) => hamiltonianAt(filling).tableBytes(threads, unpackLength),
  };
}
