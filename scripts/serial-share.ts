// npx tsx scripts/serial-share.ts solve --lattice 4x4 --electrons 10 --U 4 --threads 2
// Runs the built command, and prints the share of its time in which only the main thread could work.
import { spawnSync } from "node:child_process";
import { usableCores } from "../solvers/runtime/machine.ts";
import { TEAM_CHANNEL, type TeamTimes } from "../solvers/runtime/team.ts";

/** Makes the command tell the times of its teams and its own seconds, on descriptor 3. */
const TELL_TIMES = `data:text/javascript,import { subscribe } from "node:diagnostics_channel";
  import { writeSync } from "node:fs";
  const teams = [];
  subscribe("${TEAM_CHANNEL}", (times) => teams.push(times));
  process.on("exit", () => writeSync(3, JSON.stringify({ teams, seconds: performance.now() / 1000 })));`;

const { output, status } = spawnSync(
  process.execPath,
  ["--import", TELL_TIMES, "dist/bin/main.js", ...process.argv.slice(2)],
  { stdio: ["ignore", "inherit", "inherit", "pipe"], encoding: "utf8" },
);
const { teams = [], seconds = 0 }: { teams?: TeamTimes[]; seconds?: number } = JSON.parse(output[3] || "{}");
const total = (of: (times: TeamTimes) => number): number => teams.reduce((sum, times) => sum + of(times), 0);

if (teams.length > 0) {
  const serial = seconds - total(({ sharedSeconds }) => sharedSeconds);
  const outsideTeams = seconds - total((times) => times.seconds);
  // The shared work, as if every core had been busy throughout.
  const work = total(({ sharedSeconds, threads }) => sharedSeconds * Math.min(threads, usableCores()));
  const speedUp = (cores: number): string => ((serial + work) / (serial + work / cores)).toFixed(1);
  console.log(`
threads       ${Math.max(...teams.map(({ threads }) => threads))}
seconds       ${seconds.toFixed(2)}
serial        ${serial.toFixed(2)} s, ${((100 * serial) / seconds).toFixed(1)}%, of which ${outsideTeams.toFixed(2)} s start-up and output
collections   ${total(({ collections }) => collections)}
Amdahl's law  ${[8, 32, 128].map((cores) => `${speedUp(cores)} times on ${cores} cores`).join(", ")}`);
}
process.exitCode = status ?? 1;
