// Gives each frame the columns of its connection. A frame's site or state is often told only by later ones, so a capture
// that can be read twice is surveyed first.
import { type Column, COLUMNS } from '../analysis/connections/columns.ts';
import type { Connection } from '../analysis/connections/connection.ts';
import { Connections } from '../analysis/connections/table.ts';
import { Tap } from '../analysis/connections/tap.ts';
import { Names } from '../analysis/names/names.ts';
import { Places } from '../analysis/places/places.ts';
import { parseAddress } from '../base/text/addresses.ts';
import type { Directory } from '../decode/directory/directory.ts';
import type { FieldSpec, Value } from '../decode/fields/catalogue.ts';
import { Found } from '../decode/fields/cursor.ts';
import type { Flow } from '../decode/flows/flow.ts';
import type { Frame } from '../decode/frame.ts';

const PAGE_BITS = 12;
const SWEEP_SECONDS = 10;
/** Connections with the same values share them, until there are this many kinds. */
const MOST_SHARED = 65_536;
const KNOWN_FOR_MS = 1000;

export interface Surroundings {
  readonly places?: () => Places;
  /** A live probe's own connections. They have programs, and hellos that a buffer no longer holds. */
  readonly known?: () => readonly Connection[];
}

/** What a connection gives its frames. */
interface Entry {
  /** Until it ends. */
  connection?: Connection;
  values?: readonly (Value | undefined)[];
  /** How many packets it had when the values were taken. */
  packets: number;
}

const endsOf = ({ client, clientPort, server, serverPort, ipProtocol }: Connection): string =>
  `${[`${client} ${clientPort}`, `${server} ${serverPort}`].sort()} ${ipProtocol}`;

export class ConnectionValues {
  private readonly found: Found[];
  private readonly places: Places;
  private readonly table = new Connections(() => this.second);
  private readonly tap: Tap;
  private second = 0;
  private nextSweep = 0;
  private readonly open = new Map<Connection, Entry>();
  private counted: Connection | undefined;
  /** By frame number, for the frames that were surveyed and are still to be filtered. */
  private readonly pages = new Map<number, (Entry | undefined)[]>();
  private readonly shared = new Map<string, Entry['values']>();
  private known = { at: -Infinity, byEnds: new Map<string, Connection>() };

  constructor(
    private readonly specs: readonly FieldSpec[],
    directory: Directory,
    private readonly surroundings: Surroundings,
  ) {
    const { table, open } = this;
    this.found = specs.map(() => new Found());
    this.places = surroundings.places?.() ?? new Places();
    this.tap = new Tap(table, new Names(), directory, 1);
    table.keepsEnded = false;
    table.counted = (connection): void => void (this.counted = connection);
    table.opened.listen((connection) => open.set(connection, { connection, packets: -1 }));
    table.ended.listen((connection) => {
      const entry = open.get(connection);
      if (entry) this.refresh(entry).connection = undefined;
      open.delete(connection);
    });
  }

  placesOf(spec: FieldSpec): Found[] {
    return [this.found[this.specs.indexOf(spec)]];
  }

  /** The flow must be of a classifier that nothing else follows connections with. */
  survey(frame: Frame, flow: Flow, number: number): void {
    this.second = Math.max(this.second, flow.lastSeen);
    if (this.second >= this.nextSweep) {
      this.table.sweep();
      this.nextSweep = this.second + SWEEP_SECONDS;
    }
    this.tap.follow(frame, flow, 1, frame.octets);
    const page = this.pages.get(number >>> PAGE_BITS) ?? Array<Entry | undefined>(1 << PAGE_BITS);
    this.pages.set(number >>> PAGE_BITS, page);
    page[number % page.length] = this.counted && this.open.get(this.counted);
  }

  /** Leaves a surveyed frame's values in their places. Frames come in order. */
  load(number: number): void {
    const { pages } = this;
    const page = pages.get(number >>> PAGE_BITS);
    if (number % (1 << PAGE_BITS) === 0)
      for (const key of pages.keys()) if (key < number >>> PAGE_BITS) pages.delete(key);
    const entry = page?.[number % page.length];
    const values = entry && this.refresh(entry).values;
    this.found.forEach((found, i) => {
      found.count = values?.[i] === undefined ? 0 : 1;
      found.values[0] = values?.[i] ?? 0;
    });
  }

  private refresh(entry: Entry): Entry {
    const { connection } = entry;
    if (!connection || entry.packets === connection.packets) return entry;
    const best = this.knownAs(connection) ?? connection;
    const columns = this.specs.map(({ name }) => COLUMNS[name as Column](best, this.places));
    const key = JSON.stringify(columns);
    entry.packets = connection.packets;
    entry.values =
      this.shared.get(key) ??
      columns.map((value, i) => {
        if (typeof value !== 'string') return value === null ? undefined : Number(value);
        return this.specs[i].type === 'address' ? Uint8Array.from(parseAddress(value) ?? []) : Buffer.from(value);
      });
    if (this.shared.size < MOST_SHARED) this.shared.set(key, entry.values);
    return entry;
  }

  private knownAs(connection: Connection): Connection | undefined {
    const { known } = this.surroundings;
    if (!known) return undefined;
    const ends = endsOf(connection);
    if (!this.known.byEnds.has(ends) && performance.now() - this.known.at > KNOWN_FOR_MS) {
      this.known = { byEnds: new Map(known().map((each) => [endsOf(each), each])), at: performance.now() };
    }
    const other = this.known.byEnds.get(ends);
    return other && other.start <= connection.end && other.end >= connection.start ? other : undefined;
  }
}
