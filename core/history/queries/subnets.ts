// Addresses are kept as text. DuckDB's type for them is an extension, which it would have to fetch.
import ipaddr from 'ipaddr.js';
import type { Condition } from '../../analysis/connections/condition.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { columnSql, type Parameters } from '../sql.ts';
import type { Reader } from '../store/reader.ts';
import type { TableName } from '../tables.ts';
import type { Range } from '../time.ts';

/** Whole octets as text, and then what the next can be. A regular expression would take five times as long. */
function ipv4Sql(name: string, octets: readonly number[], bits: number, parameters: Parameters): string {
  const whole = bits >> 3;
  const count = 256 >> (bits & 7);
  const first = octets[whole] - (octets[whole] % count);
  const begins = `starts_with(${name}, ${parameters.bind([...octets.slice(0, whole), ''].join('.'))})`;
  if (count === 256) return begins;
  return `(${begins} AND try_cast(split_part(${name}, '.', ${whole + 1}) AS INTEGER)
    BETWEEN ${parameters.bind(first)} AND ${parameters.bind(first + count - 1)})`;
}

export async function subnetSql(
  reader: Reader,
  table: TableName,
  range: Range,
  { column, address, bits }: Extract<Condition, { kind: 'subnet' }>,
  parameters: Parameters,
): Promise<string> {
  const name = columnSql(table, column);
  const network = ipaddr.parse(address);
  const octets = network.toByteArray();
  const isIpv6 = `contains(${name}, ':')`;
  if (bits === 8 * octets.length) return `(${name} = ${parameters.bind(formatAddress(octets))})`;
  if (bits === 0) return network.kind() === 'ipv6' ? isIpv6 : `(NOT ${isIpv6})`;
  if (network.kind() === 'ipv4') return ipv4Sql(name, octets, bits, parameters);

  // With `::`, the text of a prefix depends on what follows it. So each address of the range is looked at.
  const found = await reader.all<{ text: string }>(
    table,
    range,
    (rows) => `SELECT DISTINCT ${name} AS text FROM ${rows} WHERE ${isIpv6} ORDER BY 1`,
  );
  const inside = found
    .map(({ text }) => text)
    .filter((text) => ipaddr.IPv6.isValid(text) && ipaddr.parse(text).match(network, bits));
  return `(${isIpv6} AND ${name} IN (SELECT unnest(${parameters.bind(inside)})))`;
}
