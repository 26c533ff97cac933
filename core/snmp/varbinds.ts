import type { Assignment } from '../rmon/mib/transaction.ts';
import type { Varbind, WireType } from '../rmon/mib/values.ts';
import { BerWriter, decodeInteger, decodeOid, Tag } from './ber.ts';
import type { WireVarbind } from './message.ts';

const NUMBERS: readonly WireType[] = ['Integer32', 'Counter32', 'Gauge32', 'TimeTicks'];
const TYPES: readonly WireType[] = [...NUMBERS, 'OctetString', 'IpAddress', 'ObjectIdentifier', 'Counter64'];

export function writeVarbind(writer: BerWriter, { oid, type, value }: Varbind): void {
  const start = writer.open();
  writer.oid(oid);
  if (typeof value === 'number') writer.integer(value, Tag[type]);
  else if (typeof value === 'bigint') writer.counter64(value);
  else if (value instanceof Uint8Array) writer.octets(value, Tag[type]);
  else writer.oid(value);
  writer.close(start);
}

export function encodeVarbinds(varbinds: readonly Varbind[]): Buffer {
  const writer = new BerWriter();
  for (const varbind of varbinds) writeVarbind(writer, varbind);
  return writer.bytes;
}

/** Throws a `BerError` if the contents don't fit the tag. */
export function assignmentOf({ oid, tag, contents }: WireVarbind): Assignment {
  const type = TYPES.find((name) => Tag[name] === tag) ?? 'Other';
  if (type === 'ObjectIdentifier') return { oid, type, value: decodeOid(contents) };
  if (type === 'Counter64') return { oid, type, value: BigInt(`0x0${Buffer.from(contents).toString('hex')}`) };
  return { oid, type, value: type !== 'Other' && NUMBERS.includes(type) ? decodeInteger(contents) : contents };
}
