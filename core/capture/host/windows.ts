import { koffi } from '../native.ts';
import { type DefaultRoute, type HostLink, IfType, kindOfType, readCounters, readUint64 } from './interface.ts';

/** The size of a `MIB_IF_ROW2`, and its fields' offsets. */
const ROW_LENGTH = 1352;
const Row = {
  index: 8,
  guid: 12,
  alias: 28,
  description: 542,
  macLength: 1056,
  mac: 1060,
  mtu: 1124,
  type: 1128,
  flags: 1152,
  operStatus: 1156,
  adminStatus: 1160,
  speed: 1200,
  inBroadAndMulticasts: 1224,
  outBroadAndMulticasts: 1296,
} as const;
const COUNTER_OFFSETS = {
  inOctets: 1208,
  inPackets: 1216,
  inMulticasts: Row.inBroadAndMulticasts,
  inDiscards: 1232,
  inErrors: 1240,
  outOctets: 1280,
  outPackets: 1288,
  outMulticasts: Row.outBroadAndMulticasts,
  outDiscards: 1304,
  outErrors: 1312,
};
const TEXT_LENGTH = 514;
const FILTER_DRIVER = 0x2;
const CONNECTOR_PRESENT = 0x4;
const Status = { up: 1, notPresent: 6 } as const;
const UNKNOWN_SPEED = 2 ** 63;

type SystemCall = (...values: unknown[]) => number;
let calls: Record<'getTable' | 'freeTable' | 'getBestRoute', SystemCall> | undefined;

function systemCalls(): NonNullable<typeof calls> {
  if (calls) return calls;
  const library = koffi().load('iphlpapi.dll');
  return (calls = {
    getTable: library.func('uint32_t __stdcall GetIfTable2(_Out_ void **)'),
    freeTable: library.func('void __stdcall FreeMibTable(void *)'),
    getBestRoute: library.func('uint32_t __stdcall GetBestRoute(uint32_t, uint32_t, void *)'),
  });
}

const wideText = (row: Buffer, at: number): string => row.toString('utf16le', at, at + TEXT_LENGTH).split('\0')[0];

function npcapDevice(row: Buffer): string {
  const part = (start: number, end: number): Buffer => Buffer.from(row.subarray(Row.guid + start, Row.guid + end));
  const parts = [part(0, 4).reverse(), part(4, 6).reverse(), part(6, 8).reverse(), part(8, 10), part(10, 16)];
  return `\\Device\\NPF_{${parts.map((bytes) => bytes.toString('hex').toUpperCase()).join('-')}}`;
}

function parseRow(row: Buffer): HostLink {
  const type = row.readUInt32LE(Row.type);
  const speed = readUint64(row, Row.speed);
  const counters = readCounters(row, COUNTER_OFFSETS);
  return {
    name: wideText(row, Row.alias),
    device: type === IfType.loopback ? '\\Device\\NPF_Loopback' : npcapDevice(row),
    systemIndex: row.readUInt32LE(Row.index),
    description: wideText(row, Row.description),
    alias: wideText(row, Row.alias),
    kind: kindOfType(type),
    hasConnector: (row[Row.flags] & CONNECTOR_PRESENT) !== 0,
    type,
    mtu: Math.max(0, row.readInt32LE(Row.mtu)),
    speed: speed < UNKNOWN_SPEED ? speed : 0,
    duplex: 'unknown',
    mac: [...row.subarray(Row.mac, Row.mac + row.readUInt32LE(Row.macLength))],
    enabled: row.readUInt32LE(Row.adminStatus) === Status.up,
    up: row.readUInt32LE(Row.operStatus) === Status.up,
    promiscuous: false,
    // Windows counts unicasts apart.
    counters: {
      ...counters,
      inPackets: counters.inPackets + counters.inMulticasts,
      outPackets: counters.outPackets + counters.outMulticasts,
    },
  };
}

export function windowsLinks(): HostLink[] {
  const table = [null];
  if (systemCalls().getTable(table) !== 0) throw new Error('GetIfTable2 failed');
  const count: number = koffi().decode(table[0], 'uint32_t');
  const rows = Buffer.from(koffi().decode(table[0], 8, 'uint8_t', count * ROW_LENGTH) as Uint8Array);
  systemCalls().freeTable(table[0]);
  return Array.from({ length: count }, (_, i) => rows.subarray(i * ROW_LENGTH, (i + 1) * ROW_LENGTH))
    .filter((row) => !(row[Row.flags] & FILTER_DRIVER) && row.readUInt32LE(Row.operStatus) !== Status.notPresent)
    .map(parseRow);
}

export function windowsDefaultRoute(): DefaultRoute | undefined {
  // A `MIB_IPFORWARDROW`: the next hop is its fourth word, and the interface its fifth.
  const route = Buffer.alloc(56);
  if (systemCalls().getBestRoute(0, 0, route) !== 0) return undefined;
  const interfaceName = windowsLinks().find((link) => link.systemIndex === route.readUInt32LE(16))?.name;
  return { gateway: route.subarray(12, 16).join('.'), interfaceName };
}
