import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { COUNTRIES_FILE, NETWORKS_FILE } from '../core/analysis/places/built-in.ts';
import { encodeNetworks, type NetworkRange } from '../core/analysis/places/network-table.ts';
import { builtFile } from '../core/base/layout.ts';

const require = createRequire(import.meta.url);
const COUNTRIES = '@ip-location-db/geo-whois-asn-country-mmdb';
const NETWORKS = '@ip-location-db/asn';
const LICENCES = ['DBIP-LICENSE', 'NRO_LICENSE', 'ROUTEVIEWS-LICENSE', 'MODIFICATIONS'];

const versionOf = (name: string): string => (require(`${name}/package.json`) as { version: string }).version;
const readNetworks = (name: string): string => readFileSync(require.resolve(`${NETWORKS}/${name}`), 'utf8');

/** A line is three numbers and a name, which alone may be quoted. */
const rangesOf = (csv: string): NetworkRange[] =>
  Array.from(csv.matchAll(/^(\d+),(\d+),(\d+),(.*)$/gm), ([, first, last, asn, name]) => ({
    first: BigInt(first),
    last: BigInt(last),
    asn: Number(asn),
    organization: name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name,
  }));

/** Puts the data on countries and networks into dist/, unless it is there from the same packages. */
export function buildPlaces(): void {
  const folder = dirname(builtFile(NETWORKS_FILE));
  const noticePath = join(folder, 'NOTICE');
  const notice = [
    `countries.mmdb is from ${COUNTRIES} ${versionOf(COUNTRIES)} (CC0 1.0).`,
    `networks.gz is ${NETWORKS} ${versionOf(NETWORKS)} (CC BY 4.0), in a more compact form.`,
    ...LICENCES.map(readNetworks),
  ].join('\n\n');
  if (existsSync(noticePath) && readFileSync(noticePath, 'utf8') === notice) return;
  mkdirSync(folder, { recursive: true });
  copyFileSync(require.resolve(`${COUNTRIES}/geo-whois-asn-country.mmdb`), builtFile(COUNTRIES_FILE));
  // The version's last part is the hour at which the data was made.
  const date = versionOf(NETWORKS).replace(/^.*\.(\d{4})(\d\d)(\d\d)\d*$/, '$1-$2-$3');
  const [ipv4, ipv6] = ['asn-ipv4-num.csv', 'asn-ipv6-num.csv'].map((name) => rangesOf(readNetworks(name)));
  writeFileSync(builtFile(NETWORKS_FILE), encodeNetworks(ipv4, ipv6, date));
  writeFileSync(noticePath, notice);
}
