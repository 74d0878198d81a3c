// The time limit that sbatch will read from its arguments. The formats are those of `--time` in its manual.

/** Short options may share one dash with the switches before them, as in -Ht10. */
const TIME = /^(?:--time(?:=|$)|-[HOQsvW]*t)(.*)/;
/** A long option may be cut short, as long as it stays unique. */
const TIME_MIN = /^--time-(?:m|mi|min)?(?:=|$)(.*)/;

/** Slurm rounds up to whole minutes, and takes 0 for no limit. Null if the text is no time. */
function minutesOf(text = ""): number | null {
  if (/^(-1|infinite|unlimited)$/i.test(text)) return Infinity;
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(text) ?? [];
  if (!clock) return null;
  const parts = clock.split(":").map(Number);
  const [hours, minutes = 0, seconds = 0] = days || parts.length === 3 ? parts : [0, ...parts];
  return 1440 * Number(days ?? 0) + 60 * hours + minutes + Math.ceil(seconds / 60) || Infinity;
}

/** The fewest minutes that the job may be given. Null if that is left to the cluster's default. */
export function timeLimitOf(words: string[], env: NodeJS.ProcessEnv): number | null {
  const last = (option: RegExp): number | null =>
    words.reduce<number | null>((earlier, word, i) => {
      const match = option.exec(word);
      return (match && minutesOf(match[1] || words[i + 1])) ?? earlier;
    }, null);
  const [most, least] = [last(TIME) ?? minutesOf(env.SBATCH_TIMELIMIT), last(TIME_MIN)];
  return most && least ? Math.min(most, least) : (most ?? least);
}
