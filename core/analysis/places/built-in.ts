import { readFileSync } from 'node:fs';
import { builtFile } from '../../base/layout.ts';
import { openMmdb } from './mmdb.ts';
import { NetworkTable } from './network-table.ts';
import { NOWHERE, type Gazetteer } from './place.ts';

export const COUNTRIES_FILE = 'places/countries.mmdb';
export const NETWORKS_FILE = 'places/networks.gz';

export const builtInCountries = (): Gazetteer => ({
  ...openMmdb(builtFile(COUNTRIES_FILE)),
  name: 'Countries',
  credit: 'ip-location-db (CC0), with data of the NRO, nro.net (CC BY 4.0)',
});

export function builtInNetworks(): Gazetteer {
  const table = new NetworkTable(readFileSync(builtFile(NETWORKS_FILE)));
  return {
    name: 'Networks',
    date: table.date,
    credit: 'ip-location-db, with data of DB-IP.com, routeviews.org and nro.net (CC BY 4.0)',
    find: (address) => ({ ...NOWHERE, ...table.find(address) }),
  };
}
