export const MEBIBYTE = 1024 * 1024;

/** What all the control rows of one probe may be granted together. */
const MEMORY_BUDGET = 1024 * MEBIBYTE;

export class Budget {
  used = 0;

  constructor(readonly total: number = MEMORY_BUDGET) {}

  get available(): number {
    return Math.max(0, this.total - this.used);
  }

  /** How many of `units` would be granted now. No one request gets over half of what is left, nor less than one unit. */
  quote(units: number, bytesEach: number): number {
    return Math.min(units, Math.max(1, Math.floor(this.available / 2 / bytesEach)));
  }
}

/** One row's share of the budget. */
export class Grant {
  private bytes = 0;

  constructor(private readonly budget: Budget) {}

  /** Adds to the share, and says how many of `units` it got. */
  take(units: number, bytesEach: number): number {
    const granted = this.budget.quote(units, bytesEach);
    this.bytes += granted * bytesEach;
    this.budget.used += granted * bytesEach;
    return granted;
  }

  /** Replaces the share. */
  retake(units: number, bytesEach: number): number {
    this.release();
    return this.take(units, bytesEach);
  }

  release(): void {
    this.budget.used -= this.bytes;
    this.bytes = 0;
  }
}
