import type * as Tldts from 'tldts';
import { onFirstUse } from '../../base/on-first-use.ts';
import { printable } from '../../base/text/printable.ts';
import { ABSENT, IpProtocol } from '../../decode/frame.ts';
import { TUNNEL_NAMES } from '../../decode/tunnels/tunnels.ts';
import type { Place } from '../places/place.ts';
import type { Places } from '../places/places.ts';
import type { Connection, Troubles } from './connection.ts';

/** What is not known is `null`. */
export type Value = string | number | boolean | null;

const port = (number: number): number | null => (number === ABSENT ? null : number);

let lastSecond = NaN;
let secondText: string | null = null;

/** Neighbouring rows mostly share their second, whose text is slow to make. */
function time(milliseconds: number): string | null {
  const second = Math.floor(milliseconds / 1000);
  if (second !== lastSecond) secondText = new Date((lastSecond = second) * 1000).toJSON();
  return (
    secondText && `${secondText.slice(0, -4)}${String(Math.floor(milliseconds) - second * 1000).padStart(3, '0')}Z`
  );
}

const place =
  <Part extends keyof Place>(part: Part) =>
  ({ client, server }: Connection, places: Places): Place[Part] =>
    places.ofFarEnd(client, server)[part];

const trouble =
  (kind: keyof Troubles) =>
  ({ ipProtocol, troubles }: Connection): number | null =>
    ipProtocol === IpProtocol.tcp ? troubles[kind] : null;

const tldts = onFirstUse<typeof Tldts>('tldts');

/** A name such as `printer` is its own domain. */
export const domainOf = (site: string): string => tldts().getDomain(site, { extractHostname: false }) ?? site;

/** The columns of `remora connections`, in their order. */
export const COLUMNS = {
  start: ({ start }) => time(start),
  end: ({ end }) => time(end),
  transport: ({ transport }) => transport,
  client: ({ client }) => client,
  clientPort: ({ clientPort }) => port(clientPort),
  server: ({ server }) => server,
  serverPort: ({ serverPort }) => port(serverPort),
  clientPackets: ({ clientPackets }) => clientPackets,
  clientOctets: ({ clientOctets }) => clientOctets,
  serverPackets: ({ serverPackets }) => serverPackets,
  serverOctets: ({ serverOctets }) => serverOctets,
  protocol: ({ protocol }) => protocol ?? null,
  application: ({ application }) => application,
  guessed: ({ isGuess }) => isGuess,
  site: ({ site }) => site ?? null,
  siteSource: ({ siteSource }) => siteSource ?? null,
  domain: ({ site }) => (site === undefined ? null : domainOf(site)),
  program: ({ program }) => (program ? printable(program.name) : null),
  country: place('country'),
  asn: place('asn'),
  organization: place('organization'),
  vlan: ({ vlan }) => vlan || null,
  dscp: ({ dscp }) => dscp,
  tunnel: ({ tunnel }) => (tunnel === 0 ? null : TUNNEL_NAMES[tunnel]),
  state: ({ state }) => state,
  roundTripMs: ({ roundTrip }) => (roundTrip === undefined ? null : roundTrip / 1000),
  retransmissions: trouble('retransmissions'),
  outOfOrder: trouble('outOfOrder'),
  missing: trouble('missing'),
  duplicateAcks: trouble('duplicateAcks'),
  fullWindows: trouble('fullWindows'),
  resets: trouble('resets'),
} satisfies Record<string, (connection: Connection, places: Places) => Value>;

export type Column = keyof typeof COLUMNS;
export type ConnectionRow = { readonly [Name in Column]: ReturnType<(typeof COLUMNS)[Name]> };

export const COLUMN_NAMES = Object.keys(COLUMNS) as Column[];

export const valuesOf = (connection: Connection, columns: readonly Column[], places: Places): Value[] =>
  columns.map((column) => COLUMNS[column](connection, places));

export const rowOf = (connection: Connection, places: Places): ConnectionRow =>
  Object.fromEntries(COLUMN_NAMES.map((name) => [name, COLUMNS[name](connection, places)])) as ConnectionRow;
