import type { Oid } from '../../../../mibs/module.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import { entriesOf } from '../../../rmon/mib/rows.ts';
import { labelOf } from '../../../rmon/mib/values.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { StateStore } from '../../../probe/state/store.ts';
import { printable } from '../../../base/text/printable.ts';
import { servedTable } from '../tables/describe.ts';
import { changeStatus, createRow, freeIndex, setValues, WINDOW_OWNER } from '../tables/edit.ts';
import { collectionOn, collectionsOn, numberAt, ownerAt } from './collections.ts';
import { named, type Named } from './naming.ts';

const MOST_ENTRIES_SHOWN = 100;

/** RMON's three kinds of report. `columns` is how the names of the control row's columns start. */
const KINDS = {
  hosts: { name: 'hostTopN', columns: 'hostTopN', collection: 'HostIndex', collections: 'hostControlTable' },
  conversations: {
    name: 'nlMatrixTopN',
    columns: 'nlMatrixTopNControl',
    collection: 'MatrixIndex',
    collections: 'hlMatrixControlTable',
  },
  applications: {
    name: 'alMatrixTopN',
    columns: 'alMatrixTopNControl',
    collection: 'MatrixIndex',
    collections: 'hlMatrixControlTable',
  },
} as const;

export type ReportKind = keyof typeof KINDS;
export const REPORT_KINDS = Object.keys(KINDS) as ReportKind[];

export interface ReportEntry {
  /** One host, or a sender and a receiver. */
  readonly ends: readonly Named[];
  readonly protocol?: string;
  readonly value: number;
}

export interface Report {
  readonly kind: ReportKind;
  readonly index: number;
  /** The label of its rate base. */
  readonly base: string;
  readonly seconds: number;
  readonly secondsLeft: number;
  readonly owner: string;
  readonly entries: readonly ReportEntry[];
}

interface ReportOrder {
  readonly source: number;
  readonly kind: ReportKind;
  readonly base: string;
  readonly seconds: number;
  readonly size: number;
}

function entriesIn(probe: Probe, kind: ReportKind, report: number, base: string): ReportEntry[] {
  const { registry, directory } = probe;
  const { name } = KINDS[kind];
  const wide = /HighCapacity|HC/.test(base);
  const prefix = wide ? `${name}HighCapacity` : name;
  const rate = kind === 'hosts' ? 'Rate' : base.endsWith('Octets') ? 'OctetRate' : 'PktRate';
  const addresses = kind === 'hosts' ? ['Address'] : ['SourceAddress', 'DestAddress'];
  const entryAt = (index: Oid): ReportEntry => {
    const protocol = directory.withLocalIndex(numberAt(registry, `${prefix}AppProtocolDirLocalIndex`, index));
    return {
      ends: addresses.map((column) => named(probe, registry.read({ name: prefix + column }, index) as Uint8Array)),
      protocol:
        protocol && printable(protocol.level === 'verb' ? `${protocol.parent?.name}.${protocol.name}` : protocol.name),
      value: numberAt(registry, prefix + rate, index),
    };
  };
  const entries: ReportEntry[] = [];
  for (const { index } of entriesOf(servedTable(registry, `${prefix}Table`).rows, [report])) {
    if (entries.push(entryAt(index)) === MOST_ENTRIES_SHOWN) break;
  }
  return entries;
}

/** Every report on a data source, whoever ordered it. */
export function reportsOn(probe: Probe, source: number): Report[] {
  const { registry } = probe;
  return REPORT_KINDS.flatMap((kind) => {
    const { name, columns, collection, collections } = KINDS[kind];
    const control = servedTable(registry, `${name}ControlTable`);
    const ofSource = collectionsOn(registry, collections, source);
    return [...entriesOf(control.rows)].flatMap(({ index }) => {
      const read = (suffix: string): number => numberAt(registry, columns + suffix, index);
      const base = labelOf(control.columns[`${columns}RateBase`].object.syntax, read('RateBase'));
      if (!base || !ofSource.includes(read(collection))) return [];
      return {
        kind,
        index: index[0],
        base,
        seconds: read('Duration'),
        secondsLeft: read('TimeRemaining'),
        owner: ownerAt(registry, `${columns}Owner`, index),
        entries: entriesIn(probe, kind, index[0], base),
      };
    });
  });
}

export function orderReport(
  registry: Registry,
  store: StateStore,
  { source, kind, base, seconds, size }: ReportOrder,
): void {
  const { name, columns, collection, collections } = KINDS[kind];
  const control = servedTable(registry, `${name}ControlTable`);
  createRow(registry, control, [freeIndex(store, control)], {
    [columns + collection]: collectionOn(registry, collections, source),
    [`${columns}RateBase`]: base,
    [`${columns}TimeRemaining`]: seconds,
    [`${columns}RequestedSize`]: size,
    [`${columns}Owner`]: WINDOW_OWNER,
  });
}

export function restartReport(registry: Registry, kind: ReportKind, index: number): void {
  const { columns } = KINDS[kind];
  setValues(registry, [index], { [`${columns}TimeRemaining`]: numberAt(registry, `${columns}Duration`, [index]) });
}

export function deleteReport(registry: Registry, kind: ReportKind, index: number): void {
  changeStatus(registry, servedTable(registry, `${KINDS[kind].name}ControlTable`), [index], 'delete');
}
