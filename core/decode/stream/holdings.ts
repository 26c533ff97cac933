const MAX_HELD_OCTETS = 8 << 20;

export interface Holder {
  /** Lets go of everything, and says so with `release`. */
  abandon(): void;
}

/** Bounds the copies that all connections keep of early segments and unfinished lines. The oldest holder gives way. */
export class Holdings {
  private readonly holders = new Map<Holder, number>();
  private total = 0;

  /** Negative octets give some back. */
  charge(holder: Holder, octets: number): void {
    const held = (this.holders.get(holder) ?? 0) + octets;
    this.total += octets;
    if (held > 0) this.holders.set(holder, held);
    else this.holders.delete(holder);
    if (this.total <= MAX_HELD_OCTETS) return;
    // Freeing a good part at once keeps a flood from starting this loop on every frame.
    for (const oldest of this.holders.keys()) {
      if (oldest !== holder) oldest.abandon();
      if (this.total <= MAX_HELD_OCTETS * 0.75) return;
    }
  }

  release(holder: Holder): void {
    this.total -= this.holders.get(holder) ?? 0;
    this.holders.delete(holder);
  }
}
