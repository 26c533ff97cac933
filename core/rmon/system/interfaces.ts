import { IF_MIB } from '../../../mibs/if-mib.ts';
import { notificationAt } from '../mib/notification.ts';
import { ZERO_DOT_ZERO } from '../mib/oid.ts';
import type { Rows } from '../mib/rows.ts';
import { truthValue } from '../mib/values.ts';
import type { DataSource } from '../sources/data-source.ts';
import type { GroupContext } from '../context.ts';
import { type Flow, InterfaceFlows } from './flows.ts';

const { ifTable, ifXTable } = IF_MIB.tables;
const { linkUp, linkDown } = IF_MIB.notifications;
const Oper = ifTable.columns.ifOperStatus.syntax.labels;
const Traps = ifXTable.columns.ifLinkUpDownTrapEnable.syntax.labels;

const MAX_ALIAS_LENGTH = 64;

/** As many whole characters as fit. */
function aliasOctets(alias: string): Uint8Array {
  const octets = new Uint8Array(MAX_ALIAS_LENGTH);
  return octets.subarray(0, new TextEncoder().encodeInto(alias, octets).written);
}

export function interfacesGroup(context: GroupContext): void {
  const { registry, sources, clock } = context;
  const lastChanges = new Map<DataSource, number>();
  const aliases = new Map<number, Uint8Array>();
  const trapSwitches = new Map<number, number>();
  const flows = new InterfaceFlows(sources);
  let tableLastChange = 0;

  const sum =
    (direction: 'in' | 'out', ...counts: (keyof Flow)[]) =>
    (source: DataSource): number =>
      counts.reduce((total, count) => total + flows.of(source, direction)[count], 0);

  const trapSwitch = ({ ifIndex, monitored, kind }: DataSource): number =>
    trapSwitches.get(ifIndex) ?? (monitored && kind === 'live' ? Traps.enabled : Traps.disabled);

  sources.added.listen(() => (tableLastChange = clock.ticks));
  sources.linkChanged.listen((source, before) => {
    const { up } = source.link;
    if (up === before.up) return;
    lastChanges.set(source, clock.ticks);
    if (trapSwitch(source) === Traps.enabled)
      context.notify(notificationAt(registry, up ? linkUp : linkDown, [source.ifIndex]));
  });

  const all = sources.rows;
  const rows: Rows<DataSource> = {
    get: (index) => all.get(index),
    next: (after) => all.next(after),
    scan: (prefix, visit) => all.scan(prefix, visit),
    ifIndexOf: ([ifIndex]) => ifIndex,
  };
  registry.scalar(IF_MIB.scalars.ifNumber, () => all.size);
  registry.scalar(IF_MIB.scalars.ifTableLastChange, () => tableLastChange);
  registry.table(ifTable, rows, {
    ifDescr: ({ link }) => (link.description !== link.alias && link.description) || link.name,
    ifType: ({ link }) => link.type,
    ifMtu: ({ link }) => link.mtu,
    ifSpeed: ({ link }) => link.speed,
    ifPhysAddress: ({ link }) => Uint8Array.from(link.mac),
    ifAdminStatus: ({ link }) => (link.enabled ? Oper.up : Oper.down),
    ifOperStatus: ({ link }) => (link.up ? Oper.up : link.present === false ? Oper.notPresent : Oper.down),
    ifLastChange: (source) => lastChanges.get(source) ?? 0,
    ifInOctets: sum('in', 'octets'),
    ifInUcastPkts: sum('in', 'unicasts'),
    ifInNUcastPkts: sum('in', 'multicasts', 'broadcasts'),
    ifInDiscards: sum('in', 'discards'),
    ifInErrors: sum('in', 'errors'),
    ifInUnknownProtos: () => 0,
    ifOutOctets: sum('out', 'octets'),
    ifOutUcastPkts: sum('out', 'unicasts'),
    ifOutNUcastPkts: sum('out', 'multicasts', 'broadcasts'),
    ifOutDiscards: sum('out', 'discards'),
    ifOutErrors: sum('out', 'errors'),
    ifOutQLen: () => 0,
    ifSpecific: () => ZERO_DOT_ZERO,
  });
  registry.table(
    ifXTable,
    rows,
    {
      ifName: ({ link }) => link.name,
      ifInMulticastPkts: sum('in', 'multicasts'),
      ifInBroadcastPkts: sum('in', 'broadcasts'),
      ifOutMulticastPkts: sum('out', 'multicasts'),
      ifOutBroadcastPkts: sum('out', 'broadcasts'),
      ifHCInOctets: sum('in', 'octets'),
      ifHCInUcastPkts: sum('in', 'unicasts'),
      ifHCInMulticastPkts: sum('in', 'multicasts'),
      ifHCInBroadcastPkts: sum('in', 'broadcasts'),
      ifHCOutOctets: sum('out', 'octets'),
      ifHCOutUcastPkts: sum('out', 'unicasts'),
      ifHCOutMulticastPkts: sum('out', 'multicasts'),
      ifHCOutBroadcastPkts: sum('out', 'broadcasts'),
      ifLinkUpDownTrapEnable: trapSwitch,
      ifHighSpeed: ({ link }) => Math.round(link.speed / 1e6),
      ifPromiscuousMode: ({ link }) => truthValue(link.promiscuous),
      ifConnectorPresent: ({ link }) => truthValue(link.hasConnector === true),
      ifAlias: ({ ifIndex, link }) => aliases.get(ifIndex) ?? aliasOctets(link.alias ?? ''),
      ifCounterDiscontinuityTime: () => 0,
    },
    {
      setters: {
        ifAlias: { apply: (alias, [ifIndex]) => aliases.set(ifIndex, alias) },
        ifLinkUpDownTrapEnable: { apply: (value, [ifIndex]) => trapSwitches.set(ifIndex, value) },
      },
    },
  );
}
