import type { MibTable, Oid } from '../../../mibs/module.ts';
import type { Grant } from './budget.ts';
import type { Columns } from './served-table.ts';
import type { ReadingOf, ValueOf } from './values.ts';
import type { ColumnName, Transaction } from './writer.ts';

/** A row's writable columns by name. All of them are there once the row is active. */
export type Settings<Table extends MibTable> = {
  readonly [Name in keyof Table['columns']]: ValueOf<Table['columns'][Name]['syntax']>;
};

export type GivenSettings<Table extends MibTable> = {
  readonly [Name in keyof Table['columns']]?: ReadingOf<Table['columns'][Name]['syntax']>;
};

export class ControlRow<Table extends MibTable, State> {
  /** What `start` returned, for as long as the row is active. */
  state: State | undefined;
  active = false;
  wasActive = false;
  /** It came from saved state, and so was not checked against the objects that exist now. */
  restored = false;
  /** When the row last became active, in ticks. */
  createTime = 0;
  /** The data source that feeds it, if any. */
  ifIndex: number | undefined;
  private cleanUps: (() => void)[] = [];

  constructor(
    readonly index: Oid,
    public settings: Settings<Table>,
    /** Released when the row stops being active. */
    readonly grant: Grant,
  ) {}

  /** The index, where that is one number. */
  get id(): number {
    return this.index[0];
  }

  /** Runs when the row next changes between active, inactive and gone. */
  onStop(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  stop(): void {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) cleanUp();
    this.grant.release();
    this.active = false;
    this.state = undefined;
  }
}

/** A row as a SET would leave it. */
export interface Draft<Table extends MibTable> {
  readonly index: Oid;
  readonly settings: Partial<Settings<Table>>;
  readonly active: boolean;
}

/** What sets one control table apart. Every check refuses by throwing a `SetError`. */
export interface ControlSpec<Table extends MibTable, State> {
  /** See also `augmented`. */
  readonly table: Table & { readonly parts?: readonly MibTable[] };
  /** On top of the module's DEFVALs and an empty owner. A writable column with no default is required. */
  readonly defaults?: NoInfer<GivenSettings<Table>>;
  /** The columns that can change while the row is active, besides the owner. All others are locked. */
  readonly unlocked?: readonly NoInfer<ColumnName<Table>>[];
  /** For the few tables whose standard locks the owner too. */
  readonly locksOwner?: boolean;
  readonly secret?: readonly NoInfer<ColumnName<Table>>[];
  readonly maxRows?: number;
  /** Its rows can grow large, so none is made active while the memory budget is used up. */
  readonly needsMemory?: boolean;
  /** Tables whose saved rows start with this table's index, and go with its rows. */
  readonly dependents?: readonly MibTable[];
  /** Where rows have more than one index: the one under which that row is listed, if it exists. */
  listedIndex?(index: Oid): Oid | undefined;
  /** Checks a new row's index. What it returns is added to the settings, and saved with them. */
  create?(index: Oid): NoInfer<GivenSettings<Table>> | void;
  /** Checks single values as they are set. */
  readonly check?: {
    readonly [Name in keyof Table['columns']]?: (value: Settings<Table>[Name], draft: Draft<Table>) => void;
  };
  /** Checks any SET on a row, as a whole; `draft` is undefined if the row is to go. */
  permit?(index: Oid, draft: Draft<Table> | undefined, transaction: Transaction): void;
  /** Checks a complete row that is to be active, also one that comes from saved state. */
  validate?(settings: Settings<Table>, index: Oid): void;
  /** Whether an inactive row that has all its columns could be made active. If not, it reads notReady. */
  ready?(settings: Settings<Table>): boolean;
  start(row: ControlRow<Table, unknown>): State;
  /** Columns of an active row were set. */
  change?(row: ControlRow<Table, unknown>, state: State, columns: readonly ColumnName<Table>[]): void;
  /** The read-only columns, and writable ones that read differently from how they were set. */
  readonly columns?: Columns<NoInfer<Table>, ControlRow<NoInfer<Table>, State>>;
}

/** A control table together with one that augments it. The writable columns of both are its rows' settings. */
export function augmented<Table extends MibTable, Extension extends MibTable>(
  table: Table,
  extension: Extension,
): MibTable<Table['columns'] & Extension['columns']> & { readonly parts: readonly MibTable[] } {
  return { ...table, columns: { ...table.columns, ...extension.columns }, parts: [table, extension] };
}
