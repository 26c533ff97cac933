export type Key = string | number | object;

/** Items that wait in lines which take turns. An item's keys name its line at each depth, and all have as many. */
export class Turns<Item> {
  length = 0;
  /** The one whose turn it is comes first. None is empty. */
  private readonly lines = new Map<Key, Turns<Item>>();
  /** At the last depth. */
  private readonly items: Item[] = [];

  lengthOf([key, ...rest]: readonly Key[]): number {
    return key === undefined ? this.length : (this.lines.get(key)?.lengthOf(rest) ?? 0);
  }

  push([key, ...rest]: readonly Key[], item: Item): void {
    this.length++;
    if (key === undefined) return void this.items.push(item);
    const line = this.lines.get(key) ?? new Turns<Item>();
    this.lines.set(key, line);
    line.push(rest, item);
  }

  /** The first item of the line whose turn it is. */
  shift(): Item | undefined {
    if (this.length === 0) return undefined;
    this.length--;
    for (const [key, line] of this.lines) {
      const item = line.shift();
      this.lines.delete(key);
      if (line.length > 0) this.lines.set(key, line);
      return item;
    }
    return this.items.shift();
  }

  /** The last item of the longest line. */
  pop(): Item | undefined {
    if (this.length === 0) return undefined;
    this.length--;
    let [longest, most]: [Key, number] = ['', 0];
    this.lines.forEach(({ length }, key) => {
      if (length < most) return;
      longest = key;
      most = length;
    });
    const item = (this.lines.get(longest) ?? this.items).pop();
    if (most === 1) this.lines.delete(longest);
    return item;
  }
}
