// What the schema says of a key, and the kinds of value that many keys share.
import * as z from "zod/mini";

export interface Key<Value = unknown> {
  schema: z.ZodMiniType<Value>;
  /** How a flag's text is read. */
  kind: "number" | "list" | "table" | "text" | "path" | "switch" | "option" | "named numbers" | "named texts";
  /**
   * What a few keys need beyond their kind. A list with "no range" has a fixed length, or holds no numbers. "momenta"
   * have an integer for each side. "changes" are keys of [model], which a task lays over that table.
   */
  role?: "no range" | "momenta" | "changes";
  /** Completes "give …". */
  wanted: string;
  help: string;
}

export type KeysOf<Table> = { [Name in keyof Table]-?: Key<NonNullable<Table[Name]>> };

export type Kind<Value> = Omit<Key<Value>, "help">;

export const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);

export const number: Kind<number> = { schema: z.number(), kind: "number", wanted: "a finite number" };
/** couplings.ts works out an expression, once the parameters are known. */
export const coupling: Kind<number | string> = {
  schema: z.union([z.number(), z.string()]),
  kind: "number",
  wanted: 'a finite number, or an expression such as "2*g"',
};
export const positive: Kind<number> = {
  schema: z.number().check(z.positive()),
  kind: "number",
  wanted: "a number above 0",
};
export const count: Kind<number> = {
  schema: z.int().check(z.gte(0)),
  kind: "number",
  wanted: "a whole number, 0 or more",
};
export const natural: Kind<number> = {
  schema: z.int().check(z.gte(1)),
  kind: "number",
  wanted: "a whole number, 1 or more",
};
export const truth: Kind<boolean> = { schema: z.boolean(), kind: "switch", wanted: "true or false" };
export const atLeast = (least: number): Kind<number> => ({
  schema: z.number().check(z.gte(least)),
  kind: "number",
  wanted: `a number, ${least} or more`,
});
export const oneOf = <const Choice extends string>(choices: readonly Choice[]): Kind<Choice> => ({
  schema: z.enum(choices),
  kind: "text",
  wanted: `one of ${choices.join(", ")}`,
});
export const path: Kind<string> = {
  schema: z.string().check(z.regex(/^[^\0\uFFFD]+$/)),
  kind: "path",
  wanted: "a path, saved as Unicode",
};
export const sites: Kind<number[]> = {
  schema: z.array(z.int().check(z.gte(0))),
  kind: "list",
  wanted: "a list of site numbers, such as [0, 2]",
};
