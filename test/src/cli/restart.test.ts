// Under a real `ulimit -v` of 16 GB.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import { COMMAND, run } from "../../support/command.ts";
import { LIBRARIES, launcher } from "../../support/mpi.ts";
import { likeRows, study } from "../../support/sweeps.ts";

const LIMITED = ["-c", 'ulimit -v 16777216 && exec "$@"', "bash"];
const limited = (...words) => spawnSync("bash", [...LIMITED, ...words], { encoding: "utf8" });
const command = (words, ...more) => limited(process.execPath, COMMAND, ...words.split(" "), ...more);

describe.runIf(process.platform === "linux")("with few addresses", () => {
  test("the command runs, and reads a pipe that it has inherited", () => {
    const line = `"$0" "$1" solve <(echo '{"model": {"lattice": [4], "up": 1, "down": 1, "U": 0}}') --json`;
    const { status, stdout } = limited("bash", "-c", line, process.execPath, COMMAND);
    expect([status, JSON.parse(stdout).energy]).toEqual([0, expect.closeTo(-4, 8)]);
  });

  test("the library says what to do", () => {
    const code = 'const { Heap } = await import("./dist/solvers/runtime/heap.js"); [new Heap(), new Heap()]';
    expect(limited(process.execPath, "--input-type=module", "-e", code).stderr).toMatch(
      /ulimit -v = 16777216: .*NODE_OPTIONS=--disable-wasm-trap-handler/,
    );
  });

  test.for([
    "solve --lattice 4x3 --electrons 10 --U 4 --basis site --states 2",
    "spectrum --lattice 8 --electrons 8 --U 4 --momenta 1",
    "thermal --lattice 9 --electrons 9 --U 8 --temperatures 1",
    "evolve --lattice 8 --electrons 8 --U 1 --model U=8 --times 0,1",
  ])("%s on more threads than fit", { tags: "slow" }, (words) => {
    const { status, stderr } = command(`${words} --threads 64 --quiet`);
    expect([status, stderr]).toEqual([0, ""]);
  });

  test("a sweep does not run out of them through its garbage", { tags: "slow" }, () => {
    const config = { model: { lattice: [8], up: 3, down: 3 }, sweep: { U: [4], twist: { grid: [40] } } };
    const { path, out } = study(config);
    expect(JSON.parse(command("sweep --json --out", out, path).stdout).rows).toEqual(
      likeRows(study(config).rows()),
    );
  });

  test.for([
    ["SIGTERM", [143, null], /"interrupted"/],
    ["SIGINT", [130, null], /"interrupted"/],
    ["SIGHUP", [null, "SIGHUP"], /^$/],
    ["SIGKILL", [null, "SIGKILL"], /^$/],
  ])("%s reaches the run", { tags: "slow" }, async ([signal, end, printed]) => {
    const words = "solve --lattice 4x4 --electrons 16 --U 4 --threads 1 --json".split(" ");
    const child = spawn("bash", [...LIMITED, process.execPath, COMMAND, ...words]);
    onTestFinished(() => child.kill("SIGKILL"));
    const stdout = child.stdout.toArray();
    await once(child.stderr, "data");
    child.kill(signal);
    // The pipes close only when the restarted process has ended too.
    expect(await once(child, "close")).toEqual(end);
    expect((await stdout).join("")).toMatch(printed);
  });

  test.for(LIBRARIES)("ranks find each other under %s", { tags: "slow" }, (library, { skip }) => {
    const words = "solve --lattice 8 --electrons 8 --U 4 --threads 1 --json";
    const { stdout } = limited(...launcher(library, 2, skip), COMMAND, ...words.split(" "), "--mpi");
    expect(JSON.parse(stdout)).toMatchObject({
      ranks: 2,
      energy: expect.closeTo(JSON.parse(run(words).stdout).energy, 7),
    });
  });
});
