// From the momenta or sites of a config to the probes whose spectra add up to each curve.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { wavevectorsOf } from "../../../hamiltonians/lattices/brillouin-zone.ts";
import { type Cluster, latticeOf, perSide } from "../../../hamiltonians/lattices/cluster.ts";
import { crystalOf, positionsIn } from "../../../hamiltonians/lattices/crystal.ts";
import { SPINS } from "../../../hamiltonians/operators/operator-sum.ts";
import { fillingsJoinedTo } from "../../../hamiltonians/symmetry/orbital-space.ts";
import { type ParticleHole, particleHoleOf } from "../../../hamiltonians/symmetry/particle-hole.ts";
import { dot } from "../../../hamiltonians/symmetry/sites/geometry.ts";
import { cosine, sine } from "../../../hamiltonians/symmetry/turns.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { TaskInput } from "../../config/config.ts";
import { quoted } from "../../config/spellings.ts";
import { givenHamiltonian, type OpenSector, type Problem } from "../../problems/problem.ts";
import { fillingOf, occupanciesIn } from "./bases.ts";
import { addTimes, type Probe } from "./probe.ts";
import type { Spectrum } from "./result.ts";

export interface Request {
  name: Pick<Spectrum, "momentum" | "site">;
  /** The f of each operator Σ f(p) O(p), by site as [re, im, …]. An electron has one for each orbital of the cell. */
  waves: Float64Array[];
}

/** A state of excitation energy ε appears at ω = shift + sign · ε. */
export interface Placement {
  weight: number;
  sign: 1 | -1;
  shift: number;
}

export interface Contribution extends Placement {
  probe: Probe;
}

const refuse = (key: string, value: unknown, remedy: string): never => {
  throw new InputError(`spectrum.${key} = ${quoted(value)}: ${remedy}.`);
};

/**
 * An electron's momentum counts the twist, and its phase is that of the unit cell. A density has the phase of the site,
 * with q in the first Brillouin zone, as the static structure factors do.
 */
function planeWavesOf(cluster: Cluster, isElectron: boolean): (momentum: number[]) => Float64Array[] {
  const [crystal, lattice] = [crystalOf(cluster), latticeOf(cluster)];
  const { cells, positions, vectors } = crystal;
  const [places, transfers] = [positionsIn(crystal), wavevectorsOf(lattice, vectors, 0)];
  const norm = Math.sqrt(isElectron ? cells.length : places.length);
  return (momentum) => {
    const index = lattice.indexOf(momentum);
    const [k, q] = [lattice.turns(index), transfers[index]];
    const waves = (isElectron ? positions : [null]).map(() => new Float64Array(2 * places.length));
    for (const [p, place] of places.entries()) {
      const turns = isElectron
        ? dot(k, cells[Math.floor(p / positions.length)])
        : dot(q, place) / (2 * Math.PI);
      waves[isElectron ? p % positions.length : 0].set([cosine(turns) / norm, sine(turns) / norm], 2 * p);
    }
    return waves;
  };
}

type Table = TaskInput<"spectrum">["spectrum"];

/** Whether the operator can act on each site. No electron enters or leaves one that holds a fixed spin. */
function probedSites({ operator, spin, localSites }: Table, problem: Problem): boolean[] {
  const areFixed = occupanciesIn(problem).map((occupancy) => occupancy === "spin");
  if (spin && operator !== "electron")
    refuse("spin", spin, "only an electron spectrum has one; leave it out");
  if (operator !== "spin" && !areFixed.includes(false))
    refuse("operator", operator, 'every site holds a fixed spin, whose electron cannot move; choose "spin"');
  const fixed = operator === "electron" ? localSites?.find((site) => areFixed[site]) : undefined;
  if (fixed !== undefined)
    refuse(
      "localSites",
      localSites,
      `site ${fixed} holds a fixed spin, so no electron can be added or removed there; leave it out, or choose the operator "spin"`,
    );
  return areFixed.map((isFixed) => !isFixed || operator !== "electron");
}

export function requestsOf({ model, spectrum }: TaskInput<"spectrum">, problem: Problem): Request[] {
  const { momenta, localSites, operator } = spectrum;
  const areProbed = probedSites(spectrum, problem);
  if (momenta && localSites)
    refuse("localSites", localSites, "it stands in place of momenta; give only one of them");
  if (model.lattice !== undefined && !localSites) {
    const cluster = model as Cluster;
    const wavesAt = planeWavesOf(cluster, operator === "electron");
    return (momenta ?? latticeOf(cluster).momenta).map((momentum) => {
      const full =
        perSide(cluster, momentum, 0) ??
        refuse(
          "momenta",
          momenta,
          `give ${cluster.lattice.length} integers for each, one for each cell vector`,
        );
      return { name: { momentum }, waves: wavesAt(full).filter((_, orbital) => areProbed[orbital]) };
    });
  }
  if (momenta) refuse("momenta", momenta, "only a lattice has momenta; give localSites, or leave it out");
  const { orbitalNames } = givenHamiltonian(problem);
  const names = model.fcidump === undefined ? [...orbitalNames.keys()] : (orbitalNames as number[]);
  const choice =
    model.fcidump === undefined
      ? `no site; give numbers from 0 to ${names.length - 1}`
      : `no active orbital; choose from ${names.join(", ")}`;
  return (localSites ?? names.filter((_, p) => areProbed[p])).map((site) => {
    if (!names.includes(site)) refuse("localSites", localSites, `${site} is ${choice}`);
    return { name: { site }, waves: [new Float64Array(2 * names.length).with(2 * names.indexOf(site), 1)] };
  });
}

/** The map must take the ground level to itself: all its states have one electron a site, and no sector is named. */
function mirrorOf(problem: Problem, sectors: OpenSector[]): ParticleHole | null {
  const [{ momentum, irrep, spinFlip }, terms] = [problem.input.sector, problem.source?.siteTerms];
  const isFree = (momentum ?? irrep ?? spinFlip) === undefined;
  const isHalfFilled = sectors.map(fillingOf).every(({ up, down }) => up + down === terms?.sites);
  return terms && isFree && isHalfFilled ? particleHoleOf(terms) : null;
}

/**
 * Σ f (n - ⟨n⟩). Where H conserves the `electrons`, the constant is written as a multiple of their number or, if there are
 * none, of the holes, which plane waves can hold too.
 */
function chargeProbe(f: Float64Array, densities: Float64Array, electrons: number | null): Probe {
  const [mean, count] = [new Float64Array(2), electrons === null ? 1 : electrons || densities.length];
  for (const [p, density] of densities.entries())
    addTimes(mean, [density / count, 0], f.subarray(2 * p, 2 * p + 2));
  if (electrons === null)
    return { kind: "charge", spin: "up", amplitudes: Float64Array.of(...f, -mean[0], -mean[1]) };
  const amplitudes = f.map((part, at) => (electrons ? part : 0) - mean[at & 1]);
  return { kind: electrons ? "charge" : "holes", spin: "up", amplitudes };
}

/** What a request asks of a state with this filling. */
export type Contributions = (filling: Filling) => Contribution[];

/** There is one for each request. The level lies in `sectors`, and has the `densities` ⟨n⟩, which only the charge needs. */
export function contributionsOf(
  { operator, spin: chosen }: Table,
  requests: Request[],
  problem: Problem,
  sectors: OpenSector[],
  densities: Float64Array,
): Contributions[] {
  const mirror = operator === "electron" && !chosen ? mirrorOf(problem, sectors) : null;
  const { orbitals } = givenHamiltonian(problem);
  const electronsAt = ({ up, down }: Filling): number | null =>
    fillingsJoinedTo(orbitals, { up, down }).every((own) => own.up + own.down === up + down)
      ? up + down
      : null;
  // A state that stands for its mirror image too has the spectrum of the other spin there.
  const mirrored = new Set(sectors.filter(({ isMirrored }) => isMirrored).map(fillingOf));
  const ofWave = (f: Float64Array, filling: Filling): Contribution[] => {
    if (operator !== "electron") {
      const probe: Probe =
        operator === "charge"
          ? chargeProbe(f, densities, electronsAt(filling))
          : { kind: operator, spin: "up", amplitudes: f };
      return [{ probe, weight: 1, sign: 1, shift: 0 }];
    }
    const [kind, amplitudes, shift] = mirror
      ? ([
          "addition",
          f.map((part, at) => part * mirror.signs[at >> 1]),
          2 * mirror.chemicalPotential,
        ] as const)
      : (["removal", f.map((part, at) => (at & 1 ? -part : part)), 0] as const);
    const spins = chosen && !mirrored.has(filling) ? [chosen] : SPINS;
    const weight = 1 / spins.length;
    return spins.flatMap((spin): Contribution[] => [
      { probe: { kind: "addition", spin, amplitudes: f }, weight, sign: 1, shift: 0 },
      { probe: { kind, spin, amplitudes }, weight, sign: -1, shift },
    ]);
  };
  return requests.map(
    ({ waves }) =>
      (filling) =>
        waves.flatMap((f) => ofWave(f, filling)),
  );
}
