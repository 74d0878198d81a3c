import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { usableCores } from "../../../solvers/runtime/machine.ts";
import { COMMAND, scratchFolder } from "../../support/command.ts";
import { errorsIn, job } from "../../support/jobs.ts";
import { LIBRARIES, launcher } from "../../support/mpi.ts";

const TINY = "solve --lattice 4 --electrons 4 --U 4 --quiet --json --threads 1";
/** Large enough to get a worker. */
const SOLVE = "solve --lattice 14 --up 6 --down 6 --U 4 --quiet --json --threads 2 --mpi";
const FILES = { "Open MPI": "libmpi.so.40", MPICH: "libmpich.so.12" };
/** A library that finds no launcher of its own must stay on this machine too. */
const LOCAL = {
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self",
  OMPI_MCA_oob_tcp_if_include: "lo",
  UCX_TLS: "self,sm",
};

const direct = (words, env, command = COMMAND) =>
  spawnSync(process.execPath, [command, ...words.split(" ")], {
    encoding: "utf8",
    env: { ...process.env, ...LOCAL, ...env },
  });

describe.for(LIBRARIES)("under %s", (library) => {
  test.for([
    ["--lattise 4", "unknown option '--lattise'"],
    ["no-such.toml", "no-such.toml"],
  ])("%s gets one message", async ([words, cause], { skip }) => {
    const { status, stdout, stderr } = await job(library, 3, `${TINY} --mpi ${words}`, skip);
    expect([status, stdout, errorsIn(stderr)]).toEqual([2, "", [expect.stringContaining(cause)]]);
  });

  test.for([
    ["bad input", { words: ["--U", "x"] }, 2, /error: rank 1: .*U/],
    ["an exception", { inRun: "throw", flushes: 0 }, 1, /rank 1: hubbard-fci failed.*a planted fault/],
    [
      "an uncaught exception",
      { inRun: "throwLater", flushes: 0 },
      1,
      /rank 1: hubbard-fci failed.*a planted fault/,
    ],
    ["a worker's crash", { inWorker: "throwLater" }, 1, /rank 1: hubbard-fci failed.*a planted fault/],
  ])("%s on one rank ends the job", async ([, fault, expected, message], { skip }) => {
    const { status, stderr } = await job(library, 2, SOLVE, skip, { fault: { ranks: [1], ...fault } });
    expect([status, stderr]).toEqual([expected, expect.stringMatching(message)]);
  });

  test("status 3 and a long result arrive whole", async ({ skip }) => {
    const [config, title] = [join(scratchFolder(), "run.json"), "long ".repeat(100_000)];
    writeFileSync(config, JSON.stringify({ output: { title } }));
    const { status, stdout } = await job(library, 2, `${SOLVE} ${config} --max-columns 1e5`, skip);
    const { stopReason, input } = JSON.parse(stdout);
    expect([status, stopReason, input.output.title === title]).toEqual([3, "max-columns", true]);
  });

  test("the other library is refused", async ({ skip }) => {
    const other = LIBRARIES.find((name) => name !== library);
    launcher(other, 1, skip);
    const env = { ...LOCAL, HUBBARD_FCI_MPI_LIBRARY: FILES[other] };
    const { status, stdout, stderr } = await job(library, 2, `${TINY} --mpi`, skip, { env });
    expect([status, stdout, stderr]).toEqual([
      2,
      "",
      expect.stringContaining(`2 processes were started, but ${FILES[other]}`),
    ]);
  });

  test("processes without --mpi get one note", async ({ skip }) => {
    const { status, stderr } = await job(library, 2, TINY, skip);
    expect([status, stderr.match(/Without --mpi each does the whole run/g).length]).toEqual([0, 1]);
  });

  test("--mpi without a launcher is one rank", ({ skip }) => {
    launcher(library, 1, skip);
    const { status, stdout } = direct(`${TINY} --mpi`, { HUBBARD_FCI_MPI_LIBRARY: FILES[library] });
    expect([status, JSON.parse(stdout).ranks]).toEqual([0, 1]);
  });
});

test("without a library, the error says what to install", () => {
  const { status, stderr } = direct(`${TINY} --mpi`, { HUBBARD_FCI_MPI_LIBRARY: "libno-such-mpi.so" });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/tried libno-such-mpi.so: .*apt install openmpi-bin/),
  ]);
});

test("only --mpi needs koffi", () => {
  const folder = scratchFolder();
  cpSync("dist", join(folder, "dist"), { recursive: true });
  cpSync("package.json", join(folder, "package.json"));
  mkdirSync(join(folder, "node_modules"));
  for (const name of readdirSync("node_modules"))
    if (name !== "koffi") symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name));
  const command = join(folder, "dist/bin/main.js");
  expect(direct(TINY, {}, command).status).toBe(0);
  const { status, stderr } = direct(`${TINY} --mpi`, {}, command);
  expect([status, stderr]).toEqual([2, expect.stringContaining("run npm install koffi")]);
});

test("a rank that Open MPI has bound says what to pass", ({ skip }) => {
  const [program, ...unbound] = launcher("Open MPI", 1, skip);
  // The default binds to a core, which may have all the hardware threads of a small machine.
  const bound = unbound.map((word) => (word === "none" ? "hwthread" : word));
  if (usableCores() < 2) skip("there is only one core");
  const words = [COMMAND, ...TINY.replace("--threads 1", "--mpi").split(" ")];
  const notes = [bound, unbound].map(
    (options) => spawnSync(program, [...options, ...words], { encoding: "utf8" }).stderr,
  );
  expect(notes).toEqual([expect.stringMatching(/^Note: .*bound to 1 of.*--bind-to none/), ""]);
});
