// Real FCIDUMPs from Debian's psi4. `npx tsx test/support/psi4.ts FOLDER` writes the fixtures.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const MOLECULES = {
  "water.fcidump": ["0 1\nO\nH 1 0.96\nH 1 0.96 2 104.5", "rhf", "rhf"],
  "hydroxyl.fcidump": ["0 2\nO\nH 1 0.97", "uhf", "rohf"],
};

// psi4 dumps no ROHF orbitals, so the file has those of the spherical ion N³⁺: full CI does not depend on them.
// The doublet's determinant has a symmetry of ²D, which no low quartet has.
const NITROGEN = {
  "nitrogen.fcidump": ["3 1\nN", "rhf", "rhf", "6-31g"],
  quartet: ["0 4\nN", "uhf", "rohf", "6-31g"],
  doublet: ["0 2\nN", "uhf", "rohf", "6-31g"],
};

const inputOf = (geometry, dumped, correlated, basis = "sto-3g") => `
molecule {
${geometry}
}
set basis ${basis}
set scf_type pk
set e_convergence 1e-12
set d_convergence 1e-10
set r_convergence 1e-7
set ci_maxiter 100
set reference ${dumped}
e, wfn = energy("scf", return_wfn=True)
fcidump(wfn, "dump")
clean()
set reference ${correlated}
open("energy", "w").write(repr(energy("fci")))
`;

/** Writes the files into `folder`, and gives psi4's FCI energy of each. */
export function dumpWithPsi4(folder, molecules = MOLECULES) {
  const cwd = mkdtempSync(join(tmpdir(), "hubbard-fci-"));
  const energies = Object.entries(molecules).map(([name, molecule]) => {
    writeFileSync(join(cwd, "input.dat"), inputOf(...molecule));
    execFileSync("psi4", ["input.dat"], {
      cwd,
      env: { ...process.env, PATH: `/usr/bin:${process.env.PATH}` },
    });
    copyFileSync(join(cwd, "dump"), join(folder, name));
    return [name, Number(readFileSync(join(cwd, "energy"), "utf8"))];
  });
  rmSync(cwd, { recursive: true });
  return Object.fromEntries(energies);
}

if (process.argv[1].endsWith("psi4.ts")) {
  const at = (name) => join(process.argv[2], name);
  writeFileSync(at("energies.json"), `${JSON.stringify(dumpWithPsi4(at("")))}\n`);
  const { quartet, doublet } = dumpWithPsi4(at(""), NITROGEN);
  writeFileSync(at("nitrogen.json"), `${JSON.stringify({ quartet, doublet })}\n`);
  for (const name of ["quartet", "doublet"]) rmSync(at(name));
}
