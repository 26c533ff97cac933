import { z } from 'zod';
import { operation, sessionOperation } from '../operation.ts';
import { exportPart } from '../views/export.ts';
import { listQuery, viewPage } from '../views/list.ts';
import { snapshotsOf } from '../views/session-snapshots.ts';
import { columnsWithExtensions, describeTable, servedTable, statusColumn } from './tables/describe.ts';
import { changeStatus, createRow, freeIndex, parseIndex, parseValues, setValues } from './tables/edit.ts';
import { ListedView } from './tables/listed-view.ts';
import { cellsAt, instancesOf, isNearTop, scalarRows, tableView, topPage } from './tables/rows.ts';

const table = z.string().max(128);
const index = z
  .string()
  .regex(/^\d{1,10}(\.\d{1,10}){0,127}$/)
  .transform((dotted) => dotted.split('.').map(Number));
const typed = z.record(z.string().max(128), z.string().max(8192));

export const tablesOperations = {
  'tables.catalog': sessionOperation({}, ({ probe: { registry } }) =>
    registry.tables.map((served) => ({
      name: served.table.name,
      module: served.table.module,
      creatable: statusColumn(served) !== undefined,
    })),
  ),

  'tables.describe': sessionOperation({ table }, ({ probe }, input) => describeTable(probe.registry, input.table)),

  'tables.rows': sessionOperation({ table, query: listQuery }, async (session, input) => {
    const { registry } = session.probe;
    const served = servedTable(registry, input.table);
    // An export takes so long that it needs each row's index, which outlasts the row.
    const listing = input.query.exportTo ? undefined : served.rows.list?.();
    if (listing) return viewPage(listing.places(), input.query, new ListedView(registry, served, listing));
    if (isNearTop(input.query)) return topPage(registry, served, input.query);
    const instances = await snapshotsOf(session).of(input.table, () => instancesOf(served));
    return viewPage(instances, input.query, tableView(registry, served));
  }),

  /** One row, with the columns of the tables that augment it. */
  'tables.row': sessionOperation({ table, index }, ({ probe: { registry } }, input) =>
    cellsAt(registry, columnsWithExtensions(registry, servedTable(registry, input.table)), input.index),
  ),

  'tables.scalars': sessionOperation({}, ({ probe }) => scalarRows(probe.registry)),

  'tables.freeIndex': sessionOperation({ table }, ({ probe }, input, { store }) =>
    freeIndex(store, servedTable(probe.registry, input.table)),
  ),

  'tables.create': sessionOperation(
    { table, index: typed, values: typed, active: z.boolean() },
    ({ probe: { registry } }, input) => {
      const served = servedTable(registry, input.table);
      const at = parseIndex(registry, served, input.index);
      createRow(registry, served, at, parseValues(registry, input.values), input.active);
    },
  ),

  /** Sets columns of one row, or scalars at index 0, in one transaction. */
  'tables.set': sessionOperation({ index, values: typed }, ({ probe: { registry } }, input) =>
    setValues(registry, input.index, parseValues(registry, input.values)),
  ),

  'tables.status': sessionOperation(
    { table, index, change: z.enum(['activate', 'deactivate', 'delete']) },
    ({ probe: { registry } }, input) =>
      changeStatus(registry, servedTable(registry, input.table), input.index, input.change),
  ),

  /** For the lists that a page holds itself. They come in parts, since a call's size is limited. */
  'tables.export': operation(
    {
      path: z.string().max(4096),
      rows: z.array(z.record(z.string(), z.unknown())),
      offset: z.int().min(0).default(0),
      isLast: z.boolean().default(true),
    },
    (_, { path, ...part }) => exportPart(path, part),
  ),
};
