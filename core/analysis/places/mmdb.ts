import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Reader, type Response } from 'mmdb-lib';
import { codeOf, UserError, whyUnreadable } from '../../base/errors.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { printable } from '../../base/text/printable.ts';
import { NOWHERE, type Gazetteer, type Place } from './place.ts';

// The makers of such files each name these fields in their own way: MaxMind and DB-IP, ip-location-db, IPinfo.
const COUNTRY = ['country.iso_code', 'registered_country.iso_code', 'country_code', 'country'];
const ASN = ['autonomous_system_number', 'traits.autonomous_system_number', 'asn'];
const ORGANIZATION = ['autonomous_system_organization', 'traits.autonomous_system_organization', 'as_name', 'name'];

const child = (value: unknown, key: string): unknown =>
  typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[key] : undefined;

function firstText(record: unknown, paths: readonly string[], shape: RegExp): string | null {
  for (const path of paths) {
    const value = path.split('.').reduce(child, record);
    if ((typeof value === 'string' || typeof value === 'number') && shape.test(String(value))) return String(value);
  }
  return null;
}

function placeOf(record: unknown): Place {
  const country = firstText(record, COUNTRY, /^[A-Z]{2}$/);
  const asn = firstText(record, ASN, /^(AS)?\d{1,10}$/);
  if (asn === null) return { ...NOWHERE, country };
  const organization = firstText(record, ORGANIZATION, /./);
  return { country, asn: Number(asn.replace('AS', '')), organization: organization && printable(organization) };
}

function readerOf(path: string): Reader<Response> {
  let cause: string;
  try {
    return new Reader(readFileSync(path));
  } catch (error) {
    const code = codeOf(error);
    const isUnreadable = code !== undefined && !code.startsWith('ERR_');
    cause = isUnreadable ? whyUnreadable(error) : 'it is not a MaxMind DB (.mmdb) file';
  }
  throw new UserError(`Can't take countries or networks from ${printable(path)}: ${cause}.`);
}

/** A file in the MaxMind DB format, with countries, networks or both. */
export function openMmdb(path: string): Gazetteer {
  const reader = readerOf(path);
  const { buildEpoch, ipVersion } = reader.metadata;
  return {
    name: printable(basename(path)),
    date: Number.isNaN(buildEpoch.getTime()) ? 'unknown' : buildEpoch.toISOString().slice(0, 10),
    find(address) {
      if (address.length === 16 && ipVersion === 4) return NOWHERE;
      try {
        return placeOf(reader.get(formatAddress(address)));
      } catch {
        // Damage within the file shows only when a search reaches it.
        return NOWHERE;
      }
    },
  };
}
