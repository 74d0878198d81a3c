import { expect, test } from "vitest";
import type { SiteBasis } from "../../../../hamiltonians/bases/site/site-basis.ts";
import { Ranking } from "../../../../hamiltonians/determinants/ranking.ts";
import { modelInBasis } from "../../../../hamiltonians/model-in-basis.ts";
import { hubbardModel } from "../../../../hamiltonians/models/hubbard-sites.ts";
import type { MomentumHamiltonian } from "../../../../hamiltonians/products/momentum/hamiltonian.ts";
import { PlaneWaves } from "../../../../hamiltonians/states/expectations/plane-waves.ts";
import { inPlaneWaves } from "../../../../hamiltonians/states/plane-waves/in-plane-waves.ts";
import { sharedCopy } from "../../../../solvers/runtime/shared.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { uniformNumbers } from "../../../support/dense.ts";

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const sumOf = (terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);

function stringsOf(sites, electrons) {
  const all: number[][] = [];
  new Ranking(sites, electrons).forEach((occupied) => void all.push([...occupied]));
  return all;
}

/** ⟨momenta|sites⟩, by Laplace's expansion. */
const overlapOf = (waves, [k, ...momenta], sites) =>
  k === undefined
    ? [1, 0]
    : sumOf(
        sites.map((r, i) =>
          times(
            [(-1) ** i * waves[r][2 * k], -((-1) ** i) * waves[r][2 * k + 1]],
            overlapOf(waves, momenta as [number], sites.toSpliced(i, 1)),
          ),
        ),
      );

/** The plain twin: Σ det↑(a) det↓(b) ψ(a, b) for every determinant of the momentum. */
function plainAmplitudes({ basis, vector, hamiltonian: { orbitals, up, down }, total }) {
  const planeWaves = new PlaneWaves(orbitals);
  const waves = orbitals.names.map((_, site) => planeWaves.waveOf(site));
  const [ups, downs] = [up, down].map((electrons) => stringsOf(waves.length, electrons));
  const [ofUp, ofDown] = [ups, downs].map((all) =>
    all.map((p) => all.map((a) => overlapOf(waves, p as [number], a))),
  );
  const state = basis.read({ vector });
  const rows = ups.map((a) =>
    downs.map((b) => state.amplitude(basis.upStrings.indexOf(a), basis.downStrings.indexOf(b))),
  );
  return downs.flatMap((q, j) => {
    const half = rows.map((row) => sumOf(row.map((value, b) => times(ofDown[j][b], value))));
    return ups.flatMap((p, i) =>
      orbitals.group.total([...p, ...q]) === total
        ? { up: p, down: q, value: sumOf(half.map((value, a) => times(ofUp[i][a], value))) }
        : [],
    );
  });
}

/** A random unit vector in every sector of the site basis, with the sector of its momentum in plane waves. */
async function* randomVectors(parameters) {
  const model = hubbardModel(parameters);
  const onSites = (await modelInBasis(model, "site")).at(parameters);
  const hamiltonian = (await modelInBasis(model, "momentum")).at(parameters) as MomentumHamiltonian;
  const next = uniformNumbers(11);
  for (const plan of onSites.sectors({})) {
    const basis = onSites.open(plan, onSites.reference(0)).basis as SiteBasis;
    const values = Array.from({ length: basis.dimension }, () => next());
    const norm = Math.hypot(...values);
    const vector = sharedCopy(
      Float64Array,
      values.map((value) => value / norm),
    );
    yield {
      basis,
      vector,
      hamiltonian,
      total: hamiltonian.orbitals.orbitalNamed(plan.labels.momentum ?? []),
    };
  }
}

test.each([
  { lattice: [6], up: 3, down: 3 },
  { lattice: [7], up: 2, down: 3, twist: [0.3] },
  { lattice: [3, 3], up: 2, down: 1, twist: [0.5, 0] },
  {
    lattice: [
      [2, 1],
      [-1, 2],
    ],
    up: 2,
    down: 2,
  },
  {
    lattice: [
      [2, 2],
      [-2, 2],
    ],
    up: 1,
    down: 2,
    twist: [0.25, 0.25],
  },
  { lattice: [33], up: 1, down: 1 },
])("the figures of any vector are those of the sum over all determinants: %j", async (parameters) => {
  await withTeam(2, async (team) => {
    for await (const source of randomVectors({ ...parameters, U: 3 })) {
      const { hamiltonian, total } = source;
      const [{ symmetry }, lowest] = [hamiltonian.plainSector(total), hamiltonian.reference(total)];
      // With room for one orbit, every column takes a pass of its own.
      const request = { symmetry, lowest, count: 7, abandon: () => false, room: total % 2 ? 1 : undefined };
      const { leading, reference, referenceAmplitude, projectedEnergy, unseenWeight } = await inPlaneWaves(
        source,
        request,
        team,
      );
      const all = plainAmplitudes(source);
      const at = ({ up, down }) => all.findIndex((own) => `${own.up} ${own.down}` === `${up} ${down}`);
      const [re, im] = all[at(referenceAmplitude > 0 ? reference : leading[0])].value;
      const parts = all.map(({ value }) => times(value, [re, -im])[0]);
      const sign = referenceAmplitude > 0 ? 1 : Math.sign(leading[0].amplitude);
      const amplitudes = parts.map((part) => (sign * part) / Math.hypot(...parts));
      const sizes = amplitudes
        .map(Math.abs)
        .filter((size) => size > 1e-12)
        .sort((a, b) => b - a);
      expect([leading.length, unseenWeight]).toEqual([Math.min(7, sizes.length), 0]);
      for (const [i, own] of leading.entries()) {
        expect(Math.abs(own.amplitude)).toBeCloseTo(sizes[i], 10);
        expect(own.amplitude).toBeCloseTo(amplitudes[at(own)], 10);
      }
      const ties = all.filter((own) => hamiltonian.energyOf(own) < hamiltonian.energyOf(lowest) + 1e-10);
      expect(Math.hypot(...all[at(reference)].value)).toBeCloseTo(
        Math.max(...ties.map(({ value }) => Math.hypot(...value))),
        10,
      );
      expect(referenceAmplitude).toBeCloseTo(amplitudes[at(reference)], 10);
      if (referenceAmplitude === 0) {
        expect(projectedEnergy).toBeNull();
        continue;
      }
      const sector = hamiltonian.sector(hamiltonian.plainSector(total));
      const [rows, values] = [
        new Int32Array(sector.maxColumnEntries),
        new Float64Array(sector.maxColumnEntries),
      ];
      const count = sector.column(sector.indexOf(reference), rows, values);
      const image = values
        .slice(0, count)
        .reduce((sum, value, e) => sum + value * amplitudes[at(sector.determinant(rows[e]))], 0);
      expect((projectedEnergy as number) * referenceAmplitude).toBeCloseTo(image, 9);
    }
  });
});

test("a search that is abandoned bounds the weight of all that it has missed", async () => {
  await withTeam(1, async (team) => {
    let missed = 0;
    for await (const source of randomVectors({ lattice: [7], up: 3, down: 3, U: 3 })) {
      const { hamiltonian, total } = source;
      const [{ symmetry }, lowest] = [hamiltonian.plainSector(total), hamiltonian.reference(total)];
      const request = { symmetry, lowest, count: 5, room: 4 };
      const whole = await inPlaneWaves(source, { ...request, abandon: () => false }, team);
      const short = await inPlaneWaves(source, { ...request, abandon: () => true }, team);
      const listed = new Set(short.leading.map(({ up, down }) => `${up} ${down}`));
      const least = Math.min(...short.leading.map(({ amplitude }) => amplitude ** 2));
      for (const { up, down, amplitude } of whole.leading) {
        if (listed.has(`${up} ${down}`) || amplitude ** 2 < least + 1e-12) continue;
        expect(amplitude ** 2).toBeLessThan(short.unseenWeight + 1e-12);
        missed++;
      }
    }
    expect(missed).toBeGreaterThan(0);
  });
});
