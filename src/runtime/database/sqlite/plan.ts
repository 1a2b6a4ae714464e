// Reads what `explain` prints: https://sqlite.org/opcode.html. Unlike `explain query plan`, it tells
// which table an alias or a view stands for. A plan only decides where a query runs, never its result.

export interface Instruction {
  addr: number;
  opcode: string;
  p1: number;
  p2: number;
  p3: number;
}

/** A loop over a table or index: from one end, or from where a seek has led. */
export interface Walk {
  rootPage: number;
  isWhole: boolean;
}

export interface Plan {
  /** A lookup by a unique key needs no loop, so it is not among these. */
  walks: Walk[];
  /** Whether a limit can end it before it has seen every row. */
  mayStopEarly: boolean;
  /** Whether it gives each row that it meets, and so reads no more than its limit and offset. */
  takesEveryRow: boolean;
}

const OPENING = /^(OpenRead|ReopenIdx)$/;
const STEPPING = /^(Next|Prev|Count)$/;
const FROM_AN_END = /^(Rewind|Last|Count)$/;
const SORTING = /^(Sort|SorterSort)$/;
/** All that a loop holds if it neither filters nor gathers. */
const COPYING =
  /^(Column|Rowid|IdxRowid|DeferredSeek|RealAffinity|Function|S?Copy|IfPos|ResultRow|DecrJumpZero)$/;

/** Undefined if no other connection could run it: it writes, or reads a temporary or attached table. */
export function planOf(program: Instruction[]): Plan | undefined {
  const all = (opcodes: RegExp): Instruction[] =>
    program.filter(({ opcode }) => opcodes.test(opcode));
  if (all(/^Transaction$/).some(({ p1, p2 }) => p1 !== 0 || p2 !== 0)) return undefined;
  const [steps, ends] = [all(STEPPING), all(FROM_AN_END)];
  const walks = all(OPENING)
    .filter((cursor) => steps.some(({ p1 }) => p1 === cursor.p1))
    .map((cursor) => ({ rootPage: cursor.p2, isWhole: ends.some(({ p1 }) => p1 === cursor.p1) }));
  const mayStopEarly = all(/^DecrJumpZero$/).length > 0 && all(SORTING).length === 0;
  const [loop, another] = steps;
  const body = loop && !another ? program.slice(loop.p2, loop.addr) : undefined;
  const onlyCopies = body?.every(({ opcode }) => COPYING.test(opcode)) ?? false;
  return { walks, mayStopEarly, takesEveryRow: mayStopEarly && onlyCopies };
}
