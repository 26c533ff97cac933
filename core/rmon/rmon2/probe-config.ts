import { arch, type } from 'node:os';
import { RowStatus } from '../../../mibs/conventions.ts';
import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { defaultRoute } from '../../capture/host/interfaces.ts';
import { bitsOf } from '../mib/values.ts';
import type { DataSource } from '../sources/data-source.ts';
import { parseAddress } from '../../base/text/addresses.ts';
import { VERSION } from '../../base/version.ts';
import type { GroupContext } from '../context.ts';
import { dateAndTime } from '../patterns/date-and-time.ts';

const { scalars, tables } = RMON2_MIB;
const { hcRMONCapabilities } = HC_RMON_MIB.scalars;
const Reset = scalars.probeResetControl.syntax.labels;

/** A capability is claimed if the table that stands for it is served. */
const CAPABILITIES = {
  etherStats: 'etherStatsTable',
  historyControl: 'historyControlTable',
  etherHistory: 'etherHistoryTable',
  alarm: 'alarmTable',
  hosts: 'hostTable',
  hostTopN: 'hostTopNTable',
  matrix: 'matrixSDTable',
  filter: 'filterTable',
  capture: 'captureBufferTable',
  event: 'eventTable',
  protocolDirectory: 'protocolDirTable',
  protocolDistribution: 'protocolDistStatsTable',
  addressMapping: 'addressMapTable',
  nlHost: 'nlHostTable',
  nlMatrix: 'nlMatrixSDTable',
  alHost: 'alHostTable',
  alMatrix: 'alMatrixSDTable',
  usrHistory: 'usrHistoryTable',
  probeConfig: 'trapDestTable',
} as const;

/** RFC 3273 names each group after its table, but for these. */
const tableOfHcGroup = (group: string): string =>
  group
    .replace(/Group$/, 'Table')
    .replace('protocolDistribution', 'protocolDistStats')
    .replace(/(atrix)(High)/, '$1SD$2');

const keysOf = <Key extends string>(record: Readonly<Record<Key, unknown>>): Key[] => Object.keys(record) as Key[];
const ipAddress = (text: string): Uint8Array => Uint8Array.from(parseAddress(text) ?? [0, 0, 0, 0]);

function ipv4Of({ link }: DataSource, part: 'address' | 'netmask'): Uint8Array | undefined {
  const found = link.addresses.find(({ address }) => !address.includes(':'));
  return found && ipAddress(found[part]);
}

/** The date and the network settings belong to the host, so managers can read them but not set them. */
export function probeConfigGroup(context: GroupContext): void {
  const { registry, clock, sources } = context;
  const { probeCapabilities } = scalars;
  const serves = (table: string): boolean => registry.tableNamed(table) !== undefined;
  registry.scalar(probeCapabilities, () =>
    bitsOf(
      probeCapabilities.syntax,
      keysOf(CAPABILITIES).filter((name) => serves(CAPABILITIES[name])),
    ),
  );
  registry.scalar(hcRMONCapabilities, () =>
    bitsOf(
      hcRMONCapabilities.syntax,
      keysOf(hcRMONCapabilities.syntax.labels).filter((name) => serves(tableOfHcGroup(name))),
    ),
  );
  registry.scalar(scalars.probeSoftwareRev, () => VERSION);
  registry.scalar(scalars.probeHardwareRev, () => `${type()} ${arch()}`);
  registry.scalar(scalars.probeDateTime, () => (clock.started ? dateAndTime(clock.wallTime()) : ''));
  registry.scalar(scalars.probeResetControl, () => Reset.running, {
    transient: true,
    apply(action) {
      if (action !== Reset.running) context.reset(action === Reset.coldBoot ? 'cold' : 'warm');
    },
  });
  registry.scalar(scalars.netDefaultGateway, () => ipAddress(defaultRoute()?.gateway ?? ''));
  registry.table(tables.netConfigTable, sources.rows, {
    netConfigIPAddress: (source) => ipv4Of(source, 'address') ?? ipAddress(''),
    netConfigSubnetMask: (source) => ipv4Of(source, 'netmask') ?? ipAddress(''),
    netConfigStatus: (source) => RowStatus.labels[ipv4Of(source, 'address') ? 'active' : 'notInService'],
  });
}
