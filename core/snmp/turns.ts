/** Items that wait. An array is one. */
interface Line<Item> {
  readonly length: number;
  shift(): Item | undefined;
  pop(): Item | undefined;
}

/** Several lines that take turns. It is a line itself, so turns can be nested. */
export class Turns<Item, Inner extends Line<Item>> implements Line<Item> {
  /** The one whose turn it is comes first. None is empty. */
  private readonly lines = new Map<string | number, Inner>();

  constructor(private readonly newLine: () => Inner) {}

  get length(): number {
    let length = 0;
    for (const line of this.lines.values()) length += line.length;
    return length;
  }

  /** For adding to: a new line must not be left empty. */
  lineOf(key: string | number): Inner {
    const line = this.lines.get(key) ?? this.newLine();
    this.lines.set(key, line);
    return line;
  }

  /** The first item of the line whose turn it is. */
  shift(): Item | undefined {
    for (const [key, line] of this.lines) {
      const item = line.shift();
      this.lines.delete(key);
      if (line.length > 0) this.lines.set(key, line);
      return item;
    }
    return undefined;
  }

  /** The last item of the longest line. */
  pop(): Item | undefined {
    let [longest, most]: [string | number, number] = ['', 0];
    for (const [key, { length }] of this.lines) if (length >= most) [longest, most] = [key, length];
    const item = this.lines.get(longest)?.pop();
    if (most === 1) this.lines.delete(longest);
    return item;
  }

  clear(): void {
    this.lines.clear();
  }
}
