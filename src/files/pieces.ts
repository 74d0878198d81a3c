// Long texts in pieces, so that writing a result takes little more memory than the result itself.

/** So many characters are worth a write, and still die young in V8's heap. */
const PIECE_LENGTH = 2 ** 14;

/** The same text in fewer and longer pieces. */
export function* joinedPieces(parts: Iterable<string>): Generator<string> {
  let text = "";
  for (const part of parts) {
    text += part;
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}

const isNested = (value: unknown): value is object => typeof value === "object" && value !== null;

function* jsonParts(value: unknown): Generator<string> {
  let comma = "";
  if (isNested(value) && Symbol.iterator in value) {
    yield "[";
    for (const item of value as Iterable<unknown>) {
      if (isNested(item)) {
        yield comma;
        yield* jsonParts(item);
      } else yield comma + (JSON.stringify(item) ?? "null");
      comma = ",";
    }
    yield "]";
  } else if (isNested(value) && Object.values(value).some(isNested)) {
    yield "{";
    for (const [key, own] of Object.entries(value)) {
      if (own === undefined) continue;
      yield `${comma}${JSON.stringify(key)}:`;
      yield* jsonParts(own);
      comma = ",";
    }
    yield "}";
  } else yield JSON.stringify(value);
}

/** Plain data as one line, as `JSON.stringify` gives it. Anything that can be iterated is a list. */
export function* jsonPieces(value: object): Generator<string> {
  yield* joinedPieces(jsonParts(value));
  yield "\n";
}
