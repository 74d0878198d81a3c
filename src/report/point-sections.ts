// Which points of a study have a section of their own, so that its page stays small.
import { spreadOver } from "../figures/thin.ts";
import { note, tag } from "./frame.ts";

/** A larger study shows only its ends and its middle. */
const MAX_ALL_SHOWN = 6;
const SHOWN_OF_MANY = 3;
const MAX_BYTES = 1.8e6;
const MAX_WARNINGS = 8;
const MAX_NAMED = 3;

interface Point {
  label: string;
  result: { warnings: string[] };
}

const bytesOf = (parts: string[]): number => parts.reduce((sum, part) => sum + Buffer.byteLength(part), 0);

/** Each different warning once, with the points that have it. */
function warningsOf(points: Point[]): string[] {
  const all = points.flatMap(({ label, result }) => result.warnings.map((text) => ({ label, text })));
  const groups = [...Map.groupBy(all, ({ text }) => text)];
  return [
    ...groups.slice(0, MAX_WARNINGS).map(([text, own]) => {
      const named = own.slice(0, MAX_NAMED).map(({ label }) => label);
      const more = own.length > MAX_NAMED ? ` and ${own.length - MAX_NAMED} more` : "";
      return note(`${named.join("; ")}${more}: ${text}`);
    }),
    ...(groups.length > MAX_WARNINGS
      ? [note(`${groups.length - MAX_WARNINGS} more warnings are in the files of the points.`)]
      : []),
  ];
}

/** The overview, and then as many sections as fit the page: at least the first point's, and next the last one's. */
export function withPointSections<Own extends Point>(
  overview: string[],
  points: Own[],
  sectionOf: (point: Own) => string[],
): string[] {
  const wanted = spreadOver(points, points.length > MAX_ALL_SHOWN ? SHOWN_OF_MANY : MAX_ALL_SHOWN);
  const sections = new Map<Own, string[]>();
  let bytes = bytesOf(overview);
  for (const point of new Set([...spreadOver(wanted, 2), ...wanted])) {
    const section = sectionOf(point);
    bytes += bytesOf(section);
    if (bytes > MAX_BYTES && sections.size > 0) break;
    sections.set(point, section);
  }
  const rest = points.filter((point) => !sections.has(point));
  const way = `${sections.size} of the ${points.length} points have a section below. For another, run "hubbard-fci report" on its file, which the column "point" names.`;
  return [
    ...overview,
    ...warningsOf(rest),
    ...(rest.length > 0 ? [tag("p", way)] : []),
    ...wanted.flatMap((point) => sections.get(point) ?? []),
  ];
}
