// Reads an FCIDUMP in any of its dialects. docs/hamiltonians.md lists them.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { type Fcidump, FcidumpBody, TURNS_A_SPIN } from "./fcidump-body.ts";
import { type FcidumpOptions, parseHeader } from "./fcidump-header.ts";
import { parseRecord } from "./fcidump-record.ts";
import { LineFault, type LineParser, parseLines } from "./lines.ts";
import { headOf } from "./text.ts";

const MAX_TITLE_LINES = 100;
const MAX_HEADER_LENGTH = 2 ** 16;

/** Text between the header and the first record. A damaged record, or a key that fell outside the header, is none. */
function isRemark(text: string, sharesLine: boolean): boolean {
  if (/\b(i?uhf|ms2|trel|symlz|ksym|igeneral)\s*=/i.test(text)) return false;
  const words = text.split(/[\s,]+/).filter(Boolean);
  if (words.length > 2 && words.slice(sharesLine ? -4 : -2).every((word) => /^\d+$/.test(word))) return false;
  // Fortran skips whatever follows the header on its last line.
  return !/^[(+\-.\s]*\d/.test(text) || (sharesLine && words.some((word) => /^[a-z]{2}/i.test(word)));
}

class FcidumpParser implements LineParser<Fcidump> {
  private header: { text: string; firstLine: number } | null = null;
  private body: FcidumpBody | null = null;
  /** Whether the first record has an imaginary part; null before it. */
  private hasImaginary: boolean | null = null;

  constructor(
    private readonly options: FcidumpOptions,
    private readonly spinOrder: "interleaved" | "halves",
  ) {}

  take(whole: string, number: number): void {
    let line = this.body ? whole : whole.replace(/'[^']*'|"[^"]*"/g, "text").replace(/\s+/g, " ");
    const comment = line.search(/[!#]/);
    if (comment >= 0) line = line.slice(0, comment).trimEnd();
    if (this.body) this.takeRecord(this.body, line, number, false);
    else this.takeHeader(line, number);
  }

  finish(): Fcidump {
    if (this.body) return this.body.finish();
    if (this.header) throw new LineFault("the header is incomplete: it is not closed by &END or /");
    throw new LineFault("this is not an FCIDUMP: its header, which starts with &FCI, is missing", 1);
  }

  private takeHeader(whole: string, number: number): void {
    let line = whole;
    if (!this.header) {
      if (/^[&$]\s*fci/i.test(line)) this.header = { text: "", firstLine: number };
      else if (number > MAX_TITLE_LINES || /^\S+(\s+\d+){4}$/.test(line)) this.finish();
      if (!this.header) return;
      line = line.replace(/^[&$]\s*fci\w*/i, "");
    }
    const end = /[&$]\s*end\b|\/|[&$]$/i.exec(line);
    if (this.header.text.length > MAX_HEADER_LENGTH || (!end && /^[+-]?\d*\.\d\S*(\s+\d+){4}$/.test(line)))
      this.finish();
    this.header.text += `${line.slice(0, end?.index)}\n`;
    if (!end) return;
    const header = parseHeader(this.header.text, this.header.firstLine, this.options);
    if (header.spins === "interleaved") header.spins = this.spinOrder;
    this.body = new FcidumpBody(header, this.options);
    this.takeRecord(this.body, line.slice(end.index + end[0].length).replace(/^[\s,/]+/, ""), number, true);
  }

  private takeRecord(body: FcidumpBody, line: string, number: number, followsHeader: boolean): void {
    if (!line || (this.hasImaginary === null && isRemark(line, followsHeader))) return;
    const record = parseRecord(line, number, this.hasImaginary ?? true);
    this.hasImaginary ??= record.hasImaginary;
    body.take(record);
  }
}

export async function readFcidump(path: string, options: FcidumpOptions): Promise<Fcidump> {
  try {
    return await parseLines(path, new FcidumpParser(options, "interleaved"));
  } catch (error) {
    // No key tells how spin orbitals are ordered. A pipe cannot be read a second time.
    if (!(error instanceof InputError && error.message.includes(TURNS_A_SPIN) && headOf(path, 1)))
      throw error;
    return parseLines(path, new FcidumpParser(options, "halves")).catch((second: Error) => {
      throw second.message.includes(TURNS_A_SPIN) ? error : second;
    });
  }
}
