import type { Allowance } from '../../base/tables/counter-table.ts';
import { formatCount } from '../../base/text/units.ts';

export const MEBIBYTE = 1024 * 1024;

/** What all the control rows of one probe may hold together. */
const MEMORY_BUDGET = 1024 * MEBIBYTE;
/** Large rows leave a share for small ones, so that floods starve no quiet interface. Those leave some for new rows. */
const LEFT_BY_LARGE_ROWS = 1 / 8;
const LEFT_BY_SMALL_ROWS = 1 / 32;
const SMALL_ROW = MEBIBYTE / 2;
const ROWS_NAMED = 8;

export class Budget {
  used = 0;
  private shortfalls = 0;

  constructor(
    private readonly warn: (text: string) => void,
    readonly total: number = MEMORY_BUDGET,
  ) {}

  get available(): number {
    return Math.max(0, this.total - this.used);
  }

  /** How many of `units` a new row would be granted now: at most half of what is left, and at least one. */
  quote(units: number, bytesEach: number): number {
    return Math.min(units, Math.max(1, Math.floor(this.available / 2 / bytesEach)));
  }

  reportShortfall(text: string): void {
    if (++this.shortfalls <= ROWS_NAMED)
      this.warn(`Memory is short: ${text}. Delete collections, or make them smaller.`);
    else this.warn('Memory is short for further rows, which also hold less than they ask for.');
  }
}

/**
 * One row's share of the budget, which is at most half of what the other rows leave. Memory is charged as it is used,
 * except for sizes that the MIB shows as granted: RFC 2819 forbids lowering those, so they are set aside at once.
 */
export class Grant {
  private setAside = 0;
  private charged = 0;

  constructor(
    private readonly budget: Budget,
    private readonly rowName: string,
  ) {}

  /** Sets memory aside in place of what was before, and says how many of `units` that holds. */
  reserve(units: number, bytesEach: number): number {
    const { budget } = this;
    budget.used -= this.setAside;
    const granted = budget.quote(units, bytesEach);
    budget.used += this.setAside = granted * bytesEach;
    if (granted < units)
      this.fallShort(`is granted ${formatCount(granted)} of the ${formatCount(units)} that it asks for`);
    return granted;
  }

  /** For memory that can't be refused, or with a negative amount, that is free again. */
  charge(bytes: number): void {
    this.charged += bytes;
    this.budget.used += bytes;
  }

  /** Pays for a table's rows as it grows. Its first `assured` rows are never refused. */
  allowance(bytesEach: number, assured = 0): Allowance {
    let wasShort = false;
    return (wanted, held, limit) => {
      const { available, total } = this.budget;
      const own = this.setAside + this.charged;
      const toLeave = total * (own < SMALL_ROW ? LEFT_BY_SMALL_ROWS : LEFT_BY_LARGE_ROWS);
      const spare = Math.min((available - own) / 2, available - toLeave);
      const isAssured = held < assured;
      if (!isAssured && wanted * bytesEach > spare) {
        if (!wasShort) this.fallShort(`holds ${formatCount(held)} entries instead of ${formatCount(limit)}`);
        wasShort = true;
        return false;
      }
      this.charge(wanted * bytesEach);
      return true;
    };
  }

  release(): void {
    this.budget.used -= this.setAside + this.charged;
    this.setAside = this.charged = 0;
  }

  private fallShort(text: string): void {
    this.budget.reportShortfall(`${this.rowName} ${text}`);
  }
}
