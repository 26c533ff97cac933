import { COLUMN_NAMES, type Column, type ConnectionRow } from '../../../analysis/connections/columns.ts';
import { parseAddress } from '../../../base/text/addresses.ts';
import { printable } from '../../../base/text/printable.ts';
import { type Role, thisMachine } from '../../../capture/host/this-machine.ts';
import type { Session } from '../../../probe/session.ts';
import { type ListPage, type ListQuery, viewPage } from '../../views/list.ts';
import { textFinder } from '../../views/select.ts';
import type { SortKey } from '../../views/sort.ts';
import { knownNameOf } from '../traffic/naming.ts';
import { labelOf, type Grouping } from './groupings.ts';
import { equationOf } from './narrowing.ts';
import type { QuestionInput } from './question.ts';
import { type Amounts, type Group, type Listed, type Listing, SEARCHED, type Total, type Usage } from './usage.ts';

export interface Host {
  readonly address: string;
  /** As `video.example +2` where it has more names. Empty if none is known. */
  readonly name: string;
  readonly role?: Role;
}

interface Shown extends Amounts {
  readonly key: string;
  readonly received: number;
  readonly equation: string;
  /** Bits a second of late, in a live capture. */
  readonly trend?: readonly number[];
}

export interface GroupRow extends Shown {
  readonly label: string;
  /** Of a host or a conversation. */
  readonly hosts?: readonly Host[];
}

export interface ListedRow extends Shown, ConnectionRow {
  readonly pid?: number;
  readonly user?: string;
  readonly isBrief?: true;
  readonly hosts: readonly Host[];
}

export type UsagePage<Row> = ListPage<Row> & { readonly all: Total } & Pick<Listing<Row>, 'rest' | 'leading'>;

/** In the order of what is busy now, and the largest first among those that are silent. */
const byRate = ({ rate, octets }: Amounts): number => (rate > 0 ? rate : -1 / (1 + octets));

const AMOUNTS: Readonly<Record<string, ((amounts: Amounts) => number) | undefined>> = {
  rate: byRate,
  connections: ({ connections }) => connections,
  packets: ({ packets }) => packets,
  octets: ({ octets }) => octets,
  sent: ({ sent }) => sent,
  received: ({ octets, sent }) => octets - sent,
};

const amountsOf = ({ connections, packets, octets, sent, rate }: Amounts): Amounts & { received: number } => ({
  connections,
  packets,
  octets,
  sent,
  received: octets - sent,
  rate,
});

const octetsOf = (address: string): Uint8Array => Uint8Array.from(parseAddress(address) ?? []);

function hostOf({ probe, kind }: Session, address: string): Host {
  const role = kind === 'live' ? thisMachine.roleOf(address) : undefined;
  const octets = octetsOf(address);
  return { address, name: probe.groups.names.labelOf(octets) ?? knownNameOf(probe, octets), role };
}

/** An export holds the facts, and not what only the page needs. */
function exported<Row extends Shown>({ key: _key, equation: _equation, ...row }: Row & { hosts?: unknown }): object {
  delete row.hosts;
  return row;
}

async function pageOf<Item, Row extends Shown>(
  { items, total, rest, leading }: Listing<Item>,
  query: ListQuery,
  view: { row(item: Item): Row; text(item: Item): string; sortKey(column: string): (item: Item) => SortKey },
  trends: ((keys: string[]) => Promise<number[][]>) | undefined,
): Promise<UsagePage<Row>> {
  const row = query.exportTo ? (item: Item) => exported(view.row(item)) as Row : view.row;
  const page = await viewPage(items, query, { row, sortKey: view.sortKey, finder: textFinder(view.text) });
  const lines = await trends?.(page.rows.map(({ key }) => key));
  return { ...page, rows: page.rows.map((shown, at) => ({ ...shown, trend: lines?.[at] })), all: total, rest, leading };
}

export async function groupPage(
  session: Session,
  usage: Usage,
  { by, query, narrowing, filter }: QuestionInput & { by: Grouping; query: ListQuery },
): Promise<UsagePage<GroupRow>> {
  const addressesOf = ({ key }: Group): string[] => (by === 'host' || by === 'conversation' ? key.split(' ') : []);
  const label = ({ key, values }: Group): string =>
    by === 'network' && values[1] ? `${values[1]} (AS${key})` : labelOf(by, key);
  const names = (group: Group): string[] => addressesOf(group).map((one) => knownNameOf(session.probe, octetsOf(one)));
  const { trends } = usage;
  return pageOf<Group, GroupRow>(
    await usage.groups(by, query),
    query,
    {
      row: (group) => ({
        key: group.key,
        label: label(group),
        hosts: addressesOf(group).map((address) => hostOf(session, address)),
        ...amountsOf(group),
        equation: equationOf({ ...narrowing, [by]: group.key }, filter),
      }),
      text: (group) => [label(group), group.key, ...names(group)].join('\n'),
      sortKey: (column) => AMOUNTS[column] ?? ((group) => names(group)[0] || label(group)),
    },
    trends && ((keys) => trends(by, keys)),
  );
}

export async function connectionPage(
  session: Session,
  usage: Usage,
  { query, detailed }: { query: ListQuery; detailed: boolean },
): Promise<UsagePage<ListedRow>> {
  const addressesOf = (item: Listed): string[] => [`${item.value('client') ?? ''}`, `${item.value('server') ?? ''}`];
  const keyOf = (column: Column): ((item: Listed) => SortKey) => {
    return (item) => {
      const value = item.value(column) ?? undefined;
      return typeof value === 'boolean' ? Number(value) : value;
    };
  };
  const { trends } = usage;
  return pageOf<Listed, ListedRow>(
    await usage.connections({ ...query, detailed: detailed || query.exportTo !== undefined }),
    query,
    {
      row: (item) => ({
        key: item.key,
        ...(Object.fromEntries(COLUMN_NAMES.map((column) => [column, item.value(column)])) as ConnectionRow),
        ...(item.isBrief && { isBrief: true }),
        pid: item.program?.pid,
        user: item.program?.user && printable(item.program.user),
        hosts: addressesOf(item).map((address) => hostOf(session, address)),
        ...amountsOf(item),
        equation: item.equation(),
      }),
      text: (item) =>
        [
          ...SEARCHED.map((column) => item.value(column)),
          ...addressesOf(item).map((address) => knownNameOf(session.probe, octetsOf(address))),
        ].join('\n'),
      sortKey: (column) => AMOUNTS[column] ?? keyOf(COLUMN_NAMES.find((name) => name === column) ?? 'start'),
    },
    trends && ((keys) => trends(undefined, keys)),
  );
}
