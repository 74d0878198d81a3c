// From text to a tree, by Python's grammar for arithmetic. The library jsep parses; this file teaches it Python's
// numbers and signs, and refuses the rest of JavaScript that it would take. Nothing here runs the text.
import { createRequire } from "node:module";
import type jsep from "jsep";
import type { Complex } from "../operator-sum.ts";
import { refuseAt, type Source } from "./source.ts";

export const MAX_LENGTH = 100_000;
/** Brackets, signs and powers may be nested so deep. The stack would hold far more. */
export const MAX_DEPTH = 100;

/** `at` is the place in the text that an error about the node points to. */
export type Node = { at: number } & (
  | { kind: "number"; value: Complex }
  | { kind: "name"; name: string }
  | { kind: "list"; items: Node[] }
  | { kind: "call"; name: string; items: Node[] }
  | { kind: "sign"; sign: 1 | -1; operand: Node }
  | { kind: "power"; base: Node; exponent: Node }
  /** A sum or a product of any length, which is worked off from the left. */
  | { kind: "chain"; first: Node; steps: { operator: "+" | "-" | "*" | "/"; operand: Node }[] }
);

type Placed = jsep.Expression & { at?: number; number?: number[] };

/** The part of jsep's parser that is extended here. Its own types do not declare the class. */
interface Parser {
  index: number;
  expr: string;
  gobbleSpaces(): void;
  gobbleToken(): Placed | false;
  gobbleExpression(): Placed | false;
  gobbleNumericLiteral(): Placed;
  gobbleArguments(closing: number): Placed[];
  gobbleGroup(): Placed | false;
  throwError(message: string): never;
}

const NUMBER = /(?:\d+(?:_\d+)*(?:\.(?:\d+(?:_\d+)*)?)?|\.\d+(?:_\d+)*)(?:e[+-]?\d+)?j?/iy;
const NOT_ARITHMETIC = /[^\w\s+\-*/()[\],.\p{L}]|\/\//u;

function parserClass(): new (text: string) => Parser & { whole(closing?: string): Placed } {
  // It is loaded on the first text, since start-up counts in every run.
  const { Jsep } = createRequire(import.meta.url)("jsep") as { Jsep: new (text: string) => Parser };
  return class extends Jsep {
    private depth = 0;

    /** One expression, which must be followed by the closing bracket or by the end. */
    whole(closing = ""): Placed {
      const node = this.gobbleExpression() || this.throwError("a number, a name or a bracket is missing");
      const next = this.expr.charAt(this.index);
      if (next !== closing)
        this.throwError(
          next === ""
            ? `a closing ${closing} is missing`
            : /[)\],]/.test(next)
              ? `this ${next} is out of place`
              : "an operation is missing, such as * for a product",
        );
      this.index++;
      return node;
    }

    /** A power binds more tightly than a sign on its left, so -2**2 is -4. */
    override gobbleToken(): Placed | false {
      this.gobbleSpaces();
      const at = this.index;
      if (++this.depth > MAX_DEPTH) this.throwError(`the text is nested more than ${MAX_DEPTH} deep`);
      let node = super.gobbleToken();
      if (node) node.at ??= at;
      this.gobbleSpaces();
      if (node && this.expr.startsWith("**", this.index)) {
        const operatorAt = this.index;
        this.index += 2;
        const right = this.gobbleToken() || this.throwError("the exponent is missing");
        node = { type: "Power", left: node, right, at: operatorAt };
      }
      this.depth--;
      return node;
    }

    override gobbleNumericLiteral(): Placed {
      NUMBER.lastIndex = this.index;
      const [raw] = NUMBER.exec(this.expr) ?? this.throwError("this is no number");
      const value = Number.parseFloat(raw.replaceAll("_", ""));
      this.index += raw.length;
      if (/^i\b/.test(this.expr.slice(this.index, this.index + 2)))
        this.throwError("write an imaginary number with j, as in 0.2j");
      return { type: "Number", number: /j$/i.test(raw) ? [0, value] : [value, 0] };
    }

    override gobbleGroup(): Placed {
      this.index++;
      return this.whole(")");
    }

    override gobbleArguments(code: number): Placed[] {
      const [closing, items] = [String.fromCharCode(code), [] as Placed[]];
      for (this.gobbleSpaces(); this.expr[this.index] !== closing; this.gobbleSpaces()) {
        if (this.index >= this.expr.length) this.throwError(`a closing ${closing} is missing`);
        items.push(this.gobbleExpression() || this.throwError("an argument is missing"));
        if (this.expr[this.index] === ",") this.index++;
        else if (this.index < this.expr.length && this.expr[this.index] !== closing)
          this.throwError(`a comma or a closing ${closing} is missing`);
      }
      this.index++;
      return items;
    }
  };
}

let Arithmetic: ReturnType<typeof parserClass> | undefined;

function treeOf(source: Source, node: Placed): Node {
  const { at = 0 } = node;
  const child = (own: unknown): Node => treeOf(source, own as Placed);
  switch (node.type) {
    case "Number":
      return { kind: "number", value: node.number as Complex, at };
    case "Identifier":
      return { kind: "name", name: node.name as string, at };
    case "ArrayExpression":
      return { kind: "list", items: (node.elements as Placed[]).map(child), at };
    case "UnaryExpression":
      return { kind: "sign", sign: node.operator === "-" ? -1 : 1, operand: child(node.argument), at };
    case "Power":
      return { kind: "power", base: child(node.left), exponent: child(node.right), at };
    case "BinaryExpression": {
      // A long sum leans to the left, and recursion along it would exhaust the stack.
      const steps: Extract<Node, { kind: "chain" }>["steps"] = [];
      let left = node;
      for (; left.type === "BinaryExpression"; left = left.left as Placed)
        steps.push({ operator: left.operator as "+", operand: child(left.right) });
      const first = child(left);
      return { kind: "chain", first, steps: steps.reverse(), at: first.at };
    }
  }
  const callee = node.callee as Placed | undefined;
  if (callee?.type === "Identifier")
    return { kind: "call", name: callee.name as string, items: (node.arguments as Placed[]).map(child), at };
  return refuseAt(
    source,
    at,
    callee
      ? "an operation is missing, such as * for a product"
      : "this is neither arithmetic nor an operator",
  );
}

/** Text that is pasted from a page may have these in place of plain characters. Each has one meaning. */
const TYPOGRAPHY: [RegExp, string][] = [
  [/[−–]/g, "-"],
  [/[·×⋅∗]/g, "*"],
  [/[\s\u200b]/g, " "],
];

export function parse(source: Source): Node {
  if (source.text.length > MAX_LENGTH)
    refuseAt(source, MAX_LENGTH, `the text is longer than ${MAX_LENGTH} characters`);
  const text = TYPOGRAPHY.reduce((plain, [marks, own]) => plain.replace(marks, own), source.text);
  const stray = NOT_ARITHMETIC.exec(text);
  if (stray)
    refuseAt(
      source,
      stray.index,
      stray[0] === "^" ? "write a power as **" : `${JSON.stringify(stray[0])} has no meaning here`,
    );
  Arithmetic ??= parserClass();
  const parser = new Arithmetic(text);
  let root: Placed;
  try {
    root = parser.whole();
  } catch (error) {
    const { description } = error as { description?: string };
    if (description === undefined) throw error;
    const isCutShort = /^(Expected expression|missing unaryOp)/.test(description);
    const cause = isCutShort ? "a number, a name or a bracket is missing" : description.toLowerCase();
    return refuseAt(source, Math.min(parser.index, text.length), cause);
  }
  return treeOf(source, root);
}
