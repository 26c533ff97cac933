export type Range = [first: number, last: number];

/** Positions in the list, as ranges that don't overlap, so that selecting millions costs nothing. */
export class Selection {
  constructor(
    readonly ranges: readonly Range[] = [],
    /** Where a range made with Shift starts. */
    private readonly anchor?: number,
  ) {}

  static of(first: number, last = first): Selection {
    return new Selection([[first, last]], first);
  }

  get size(): number {
    return this.ranges.reduce((sum, [first, last]) => sum + last - first + 1, 0);
  }

  has(position: number): boolean {
    return this.ranges.some(([first, last]) => position >= first && position <= last);
  }

  extendedTo(position: number): Selection {
    const { anchor = position } = this;
    return new Selection([[Math.min(anchor, position), Math.max(anchor, position)]], anchor);
  }

  toggled(position: number): Selection {
    if (!this.has(position)) return new Selection([...this.ranges, [position, position]], position);
    const parts = this.ranges.flatMap(([first, last]): Range[] => [
      [first, Math.min(last, position - 1)],
      [Math.max(first, position + 1), last],
    ]);
    return new Selection(
      parts.filter(([first, last]) => first <= last),
      position,
    );
  }
}
