import { Cast, SizeClass } from '../../decode/frame.ts';

// The first eight cells are the size classes, with `long` and `short` for well-formed frames only.
const CORRUPT = 8;
const JABBERS = 9;
const FRAGMENTS = 10;
const DROPS = 11;
// Then, for each direction: good frames by cast, bad frames by cast, and octets.
const INBOUND = 12;
const BAD = 3;
const OCTETS = 6;
const OUTBOUND = INBOUND + OCTETS + 1;
const CELLS = OUTBOUND + OCTETS + 1;

export interface DirectionCounts {
  readonly packets: number;
  readonly octets: number;
  readonly errors: number;
  /** Good frames only, as are `multicasts`. */
  readonly broadcasts: number;
  readonly multicasts: number;
  /** Bad frames included. */
  readonly nonUnicasts: number;
}

/** Everything that is counted of a data source as a whole. Each statistics row is the difference of two of these. */
export class Counts {
  constructor(private readonly cells: Float64Array = new Float64Array(CELLS)) {}

  add(packets: number, octets: number, sizeClass: number, cast: number, isOutbound: boolean): void {
    const { cells } = this;
    const side = isOutbound ? OUTBOUND : INBOUND;
    cells[sizeClass] += packets;
    cells[side + cast] += packets;
    cells[side + OCTETS] += octets;
  }

  addBad(octets: number, sizeClass: number, cast: number, isOutbound: boolean, isCorrupt: boolean): void {
    this.add(1, octets, sizeClass, BAD + cast, isOutbound);
    if (!isCorrupt) return;
    if (sizeClass < SizeClass.long) {
      this.cells[CORRUPT] += 1;
    } else {
      this.cells[sizeClass] -= 1;
      this.cells[sizeClass === SizeClass.long ? JABBERS : FRAGMENTS] += 1;
    }
  }

  addDrops(frames: number): void {
    this.cells[DROPS] += frames;
  }

  copy(): Counts {
    return new Counts(this.cells.slice());
  }

  minus(earlier: Counts): Counts {
    const cells = this.cells.slice();
    for (let cell = 0; cell < CELLS; cell++) cells[cell] -= earlier.cells[cell];
    return new Counts(cells);
  }

  get inbound(): DirectionCounts {
    return this.direction(INBOUND);
  }

  get outbound(): DirectionCounts {
    return this.direction(OUTBOUND);
  }

  /** Both directions together. */
  total(count: keyof DirectionCounts): number {
    return this.inbound[count] + this.outbound[count];
  }

  /** Frames of a `SizeClass`. */
  sized(sizeClass: number): number {
    return this.cells[sizeClass];
  }

  get crcErrors(): number {
    return this.cells[CORRUPT];
  }

  get jabbers(): number {
    return this.cells[JABBERS];
  }

  get fragments(): number {
    return this.cells[FRAGMENTS];
  }

  /** Frames that the capture lost. */
  get drops(): number {
    return this.cells[DROPS];
  }

  private direction(side: number): DirectionCounts {
    const { cells } = this;
    const [broadcasts, multicasts] = [cells[side + Cast.broadcast], cells[side + Cast.multicast]];
    const badNonUnicasts = cells[side + BAD + Cast.broadcast] + cells[side + BAD + Cast.multicast];
    const errors = cells[side + BAD] + badNonUnicasts;
    return {
      packets: cells[side] + broadcasts + multicasts + errors,
      octets: cells[side + OCTETS],
      errors,
      broadcasts,
      multicasts,
      nonUnicasts: broadcasts + multicasts + badNonUnicasts,
    };
  }
}
