import type { MibTable } from '../../../mibs/module.ts';
import type { Protocol } from '../../decode/directory/protocol.ts';
import type { Stack } from '../../decode/directory/stack.ts';
import type { ControlRow, ControlSpec, GivenSettings, Settings } from '../mib/control-row.ts';
import type { ControlTable } from '../mib/control-table.ts';
import { SetError } from '../mib/set-error.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { CounterTable, TableShape } from '../../base/tables/counter-table.ts';
import { DSCP_COUNT } from '../../base/text/dscp.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable, NEVER_SHEDS } from '../patterns/collection.ts';
import { grantedTable, KeyedRows, type IndexPart } from '../patterns/keyed-rows.ts';
import { PER_DSCP } from './built-in-profiles.ts';
import type { Profiles } from './profiles.ts';

/** Every key starts with the aggregation group. */
export const GROUP = 0;
/** The octets of a direction come right after its packets. */
export const PACKETS = 0;
export const OCTETS = 1;

/** What -1 stands for, and the most that a row can be granted. */
const DEFAULT_ENTRIES = 100_000;
const MOST_ENTRIES = 4_000_000;

export interface DsmonContext extends GroupContext {
  readonly profiles: Profiles;
}

interface DsmonCollectionSpec<Table extends MibTable> {
  readonly table: Table;
  readonly shape: TableShape;
  /** The index of each data table, after the control row's and the time mark. */
  readonly orders: readonly (readonly IndexPart[])[];
  /** The words of the key that hold local indexes of the protocol directory. */
  readonly protocolWords: readonly number[];
  /** Each data source gets a row, with a group per DSCP. */
  readonly isDefault?: boolean;
  /** Makes the function that counts good IP traffic. The key's group is set when that is called. */
  counter(table: CounterTable, settings: Settings<Table>): (traffic: Traffic) => void;
}

export interface Collected {
  readonly table: CounterTable;
  readonly orders: readonly KeyedRows[];
  readonly profile: number;
  groups: Uint8Array | undefined;
}

/** The highest protocol of a stack, leaving verbs aside. */
export const terminalOf = (stack: Stack): Protocol | undefined => (stack.verb ? stack.application : stack.leaf);

/** Adds a run of frames to the row whose key has been written. */
export function addTraffic(table: CounterTable, traffic: Traffic, direction = 0): void {
  const slot = table.touch(traffic.firstTicks, traffic.lastTicks);
  table.add(slot, direction + PACKETS, traffic.packets);
  table.add(slot, direction + OCTETS, traffic.octets);
}

/** One of DSMON's four control tables: it counts by the groups of a profile, and only while the profiles are locked. */
export function dsmonCollection<Table extends MibTable>(
  context: DsmonContext,
  spec: DsmonCollectionSpec<Table>,
): ControlTable<Table, Collected> {
  type Row = ControlRow<Table, Collected>;
  const { profiles, directory, clock } = context;
  const column = (ending: string): string | undefined =>
    Object.keys(spec.table.columns).find((name) => name.endsWith(ending));
  const [profileColumn = '', entriesColumn] = [column('AggProfile'), column('MaxDesiredEntries')];
  const entriesPerRow = spec.orders.length;
  const isReady = (settings: Settings<Table>): boolean =>
    profiles.groupsOf(Number(settings[profileColumn])) !== undefined;

  function rowsWanted(settings: Settings<Table>): number {
    if (!entriesColumn) return DSCP_COUNT;
    const entries = Number(settings[entriesColumn]);
    return entries < 0 ? DEFAULT_ENTRIES : Math.floor(entries / entriesPerRow);
  }

  const control = collectionTable<Table, Collected>(context, {
    table: spec.table,
    defaults: { [profileColumn]: PER_DSCP, ...(entriesColumn && { [entriesColumn]: -1 }) } as GivenSettings<Table>,
    defaultRows: ({ ifIndex }) => (spec.isDefault && profiles.groupsOf(PER_DSCP) ? [{ index: ifIndex }] : []),
    ready: isReady,
    validate(settings) {
      if (!profiles.locked || isReady(settings)) return;
      throw new SetError(
        'inconsistentValue',
        `there is no active aggregation profile ${String(settings[profileColumn])}`,
      );
    },
    start(row, source) {
      const table = grantedTable(row.grant, spec.shape, rowsWanted(row.settings), MOST_ENTRIES);
      const profile = Number(row.settings[profileColumn]);
      const orders = spec.orders.map((parts) => new KeyedRows(table, parts));
      const state: Collected = {
        table,
        orders,
        profile,
        groups: profiles.locked ? profiles.groupsOf(profile) : undefined,
      };
      const count = spec.counter(table, row.settings);
      const collect = (traffic: Traffic): void => {
        if (state.groups === undefined || traffic.bad || traffic.ipVersion === 0) return;
        table.key[GROUP] = state.groups[traffic.dscp];
        count(traffic);
      };
      row.onStop(source.collect(collect, entriesColumn ? table : undefined));
      return state;
    },
    columns: {
      [column('DroppedFrames') ?? '']: NEVER_SHEDS,
      [column('Inserts') ?? '']: ({ state }: Row) => entriesPerRow * (state?.table.inserts ?? 0),
      [column('Deletes') ?? '']: ({ state }: Row) => entriesPerRow * (state?.table.deletes ?? 0),
      [column('CreateTime') ?? '']: (row: Row) => row.createTime,
    } as unknown as ControlSpec<Table, Collected>['columns'],
  });

  profiles.lockChanged.listen(() => {
    for (const row of control.all()) {
      if (!row.state) continue;
      row.state.table.removeWhere(() => true, clock.ticks);
      row.state.groups = profiles.locked ? profiles.groupsOf(row.state.profile) : undefined;
      if (profiles.locked) row.createTime = clock.ticks;
      if (profiles.locked && !row.state.groups) control.deactivate(row);
    }
  });
  directory.changed.listen(({ active, localIndex }) => {
    for (const { table } of active ? [] : control.states()) {
      table.removeWhere(
        (slot) => spec.protocolWords.some((word) => table.keyWord(slot, word) === localIndex),
        clock.ticks,
      );
    }
  });
  return control;
}
