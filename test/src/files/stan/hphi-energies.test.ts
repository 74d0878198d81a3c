// The energies are those that the tests of HΦ 4.0.0 expect, in test/NAME.sh of github.com/issp-center-dev/HPhi.
import { expect, test } from "vitest";
import { parseConfig } from "../../../../src/config/read-config.ts";
import { solve } from "../../../../src/index.ts";

const KAGOME = "lattice=kagome a0W=1 a0L=1 a1W=-1 a1L=2 2Sz=1";
const TRIANGULAR = "lattice=triangular a0W=3 a0L=0 a1W=-1 a1L=2";
const KITAEV = "lattice=honeycomb J0x=-1 J1y=-1 J2z=-1 2S=1";
const KONDO = "lattice=chain t=1 J=4";

// biome-ignore format: a table
const CASES: [name: string, model: string, words: string, levels: number[], digits?: number][] = [
  ["lanczos_spin_kagome", "Spin", `${KAGOME} J0=1 J1=0.5 J2=0.5`, [-3.017020917902]],
  ["lobcg_spin_kagome", "Spin", `${KAGOME} J0=1 J1=0.5 J2=0.7 J'=0.2`, [-3.652353427347, -3.318002388968]],
  ["fulldiag_spin_tri", "Spin", `${TRIANGULAR} J=1 2Sz=0`, [-4.5, -4.5, -3.5, -3.137459, -3.137459], 5],
  ["fulldiag_spingc_tri", "SpinGC", `${TRIANGULAR} J=1`, [-4.5, -4.5, -3.5, -3.5, -3.5]],
  ["fulldiag_spingc_gamma", "SpinGC", "lattice=chain L=8 J=1 Gamma=0.5", [-3.6510934089, -3.6284190638, -3.1284190638]],
  ["lanczos_spin_ladder_DM", "SpinGC", "lattice=ladder W=2 L=3 J0=1 J1=1 D=1 Gamma=0.5", [-1.552775637732]],
  ["lanczos_spingc_hcor", "SpinGC", `${KITAEV} W=2 L=2 h=-1`, [-5.165378807125]],
  ["lanczos_spingc_honey", "SpinGC", `${KITAEV} W=2 L=3 h=-1`, [-7.747916779407]],
  ["lobcg_spingc_6body", "SpinGC", `${KITAEV} a0W=2 a0L=2 a1W=1 a1L=-2`, [-2.532247551123]],
  ["lobcg_spingc_honey", "SpinGC", "lattice=honeycomb W=2 L=3 J0x=-1 J0y=2 J0z=3.3 J1x=1 J1y=1 J2x=3 J2y=2 J2z=1 h=-0.1",
    [-10.688473274967, -9.998773295047, -9.497342876280]],
  ["lanczos_kondo_chain", "Kondo", `${KONDO} L=4 nelec=4 2Sz=0`, [-12.677621378176]],
  ["lobcg_kondo_chain", "Kondo", `${KONDO} L=4 nelec=4 2Sz=0`, [-12.677621378176, -9.834798964182]],
  ["fulldiag_kondo_chain", "Kondo", `${KONDO} L=3 nelec=3 2Sz=0`, [-9.51082, -6.357216, -6.357216, -5.207344], 5],
  ["lanczos_kondogc_chain", "KondoGC", `${KONDO} L=4`, [-12.677621378176]],
  ["lobcg_kondogc_chain", "KondoGC", `${KONDO} L=4 mu=0.6 h=-0.2`, [-15.077621378176, -13.637106497605, -13.437106497605]],
  ["fulldiag_kondogc_chain", "KondoGC", `${KONDO} L=2`, [-6.744563, -4.472136, -4.472136, -4.472136, -4.464102], 5],
  ["lanczos_hubbardgc_mpidouble", "HubbardGC", "lattice=chain L=4 t=1 U=4", [-3.418550718874]],
  ["lanczos_hubbardgc_tri", "HubbardGC", `${TRIANGULAR} t=1 t'=0.5 U=4`, [-17.435692796548]],
  ["lobcg_hubbardgc_tri", "HubbardGC", `${TRIANGULAR} t=1 U=4 h=-3`, [-15.31407440406, -14.233653485846]],
  ["fulldiag_hubbardgc_tri", "HubbardGC", "lattice=triangular a0W=1 a0L=1 a1W=-1 a1L=2 t=1 U=4", [-10.848858, -6.652242], 5],
  ["lanczos_hubbard_square_ncond_calchs2", "Hubbard", "lattice=square W=4 L=2 t=1 U=4 ncond=8", [-10.252952955264]],
  ["lobcg_hubbard_szunconserv", "Hubbard", "lattice=square W=4 L=2 t=1 U=4 nelec=8 h=2 Gamma=1",
    [-12.068966652826, -12.018807957597, -11.793454162033]],
];

test.for(CASES)("%s has HΦ's energies", { tags: "slow" }, async ([, name, words, levels, digits = 7]) => {
  const text = `model=${name} ${words} exct=${levels.length}`.replaceAll(" ", "\n");
  const { model, solver } = parseConfig(text, () => {});
  const { energy, energies = [energy] } = await solve({ model, solver: { ...solver, threads: 1 } });
  expect(energies).toEqual(levels.map((level) => expect.closeTo(level, digits)));
});
