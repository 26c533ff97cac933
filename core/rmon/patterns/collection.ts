import type { MibTable, Oid } from '../../../mibs/module.ts';
import type { ControlRow, ControlSpec, GivenSettings, Settings } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { formatOid } from '../mib/oid.ts';
import { SetError } from '../mib/set-error.ts';
import type { DataSource } from '../sources/data-source.ts';
import type { GroupContext } from '../context.ts';

/** Where a default row goes whose own index a manager has taken. */
const FIRST_SPARE_INDEX = 60_000;

interface DefaultRow<Table extends MibTable> {
  readonly index: number;
  readonly settings?: GivenSettings<Table>;
}

interface CollectionSpec<Table extends MibTable, State> extends Omit<ControlSpec<Table, State>, 'start'> {
  /** The default rows of a source. Without this there is one, at the source's ifIndex. */
  defaultRows?(source: DataSource): readonly NoInfer<DefaultRow<Table>>[];
  start(row: ControlRow<Table, unknown>, source: DataSource): State;
}

export function requireSource({ sources }: GroupContext, oid: Oid): DataSource {
  const source = sources.byOid(oid);
  if (source) return source;
  const known = sources.all().flatMap(({ monitored, ifIndex }) => (monitored ? [`ifIndex.${ifIndex}`] : []));
  throw new SetError(
    'inconsistentValue',
    `${formatOid(oid)} is no data source; there is ${known.join(', ') || 'none yet'}`,
  );
}

const sourceColumnOf = ({ columns }: MibTable): string =>
  Object.keys(columns).find((name) => name.endsWith('DataSource')) ?? '';

/** Each data source gets its default rows in this table, unless it has a row at their index already. */
export function giveDefaultRows<Table extends MibTable, State>(
  context: GroupContext,
  control: ControlTable<Table, State>,
  { table, defaultRows }: Pick<CollectionSpec<Table, State>, 'table' | 'defaultRows'>,
): void {
  const column = sourceColumnOf(table);
  context.defaultsWanted.listen((source) => {
    for (const { index, settings } of defaultRows?.(source) ?? [{ index: source.ifIndex }]) {
      const holder = control.row(index);
      if (holder && context.sources.byOid((holder.settings[column] ?? []) as Oid) === source) continue;
      const given = { ...settings, [column]: source.oid } as GivenSettings<Table>;
      control.addDefault([holder ? control.freeIndex(FIRST_SPARE_INDEX) : index], given);
    }
  });
}

/** A control table whose rows each count one data source, named by the column that ends in DataSource. */
export function collectionTable<Table extends MibTable, State>(
  context: GroupContext,
  spec: CollectionSpec<Table, State>,
): ControlTable<Table, State> {
  const column = sourceColumnOf(spec.table);
  const sourceOf = (settings: Settings<Table>): DataSource => requireSource(context, settings[column] as Oid);
  const control = new ControlTable<Table, State>(context, {
    needsMemory: true,
    ...spec,
    check: { [column]: (oid: Oid) => requireSource(context, oid), ...spec.check } as ControlSpec<Table, State>['check'],
    validate(settings, index) {
      sourceOf(settings);
      spec.validate?.(settings, index);
    },
    start(row) {
      const source = sourceOf(row.settings);
      row.ifIndex = source.ifIndex;
      return spec.start(row, source);
    },
  });

  giveDefaultRows(context, control, spec);
  return control;
}

/** For DroppedFrames columns. A frame that reaches the probe counts in every collection; the rest are drop events. */
export const NEVER_SHEDS = (): number => 0;
