// The pieces from which each task says what a stored result must have.
import * as z from "zod/mini";

export const aNumber = z.number();
export const numberOrNull = z.nullable(aNumber);
export const numberList = z.array(aNumber);

export const allOf = (schema: z.ZodMiniType, ...names: string[]): Record<string, z.ZodMiniType> =>
  Object.fromEntries(names.map((name) => [name, schema]));
