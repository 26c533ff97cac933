import { IpProtocol } from '../../../decode/frame.ts';
import { clientOctets, type NameOf, serverOctets } from '../../../rmon/apm/addresses.ts';
import { appOf, measuresOf } from '../../../rmon/apm/app-directory.ts';
import type { Measure } from '../../../rmon/apm/app.ts';
import type { Measurement } from '../../../rmon/apm/measurement.ts';
import { isWhole, standingsOf, titleOf } from '../../../rmon/apm/overview/applications.ts';
import { OUTCOMES } from '../../../rmon/apm/overview/wording.ts';
import { isWithin, type Scope } from '../../../rmon/apm/scope.ts';
import { Leaders } from '../../../base/tables/search.ts';
import { formatAddress } from '../../../base/text/addresses.ts';
import { printable } from '../../../base/text/printable.ts';
import {
  Failure,
  Orientation,
  SUBJECT_LENGTH,
  type Transaction,
  UNKNOWN,
} from '../../../analysis/transactions/transaction.ts';
import type { Focus } from './peers.ts';

const SLOWEST = 10;
/** How far back "now" reaches, in microseconds. */
const RECENT = 300e6;
const LONGEST_LABEL = 63;

/** Times are in milliseconds. */
interface TransactionRow {
  readonly id: number;
  readonly time: number;
  readonly application: string;
  readonly subject: string;
  readonly client: string;
  readonly clientName: string;
  readonly clientPort: number | null;
  readonly server: string;
  readonly serverName: string;
  readonly serverPort: number | null;
  readonly state: 'open' | 'succeeded' | 'failed';
  readonly outcome: string;
  /** The server worked, and its answer was no, as with NXDOMAIN or 404. */
  readonly declined: boolean;
  readonly orientation: number;
  readonly responsiveness: number;
  readonly duration: number;
  readonly serverShare: number | null;
  readonly clientShare: number;
  readonly roundTrip: number | null;
  readonly requestOctets: number;
  readonly responseOctets: number;
  readonly retransmissions: number;
  readonly equation: string;
}

function subjectOf({ subject, subjectLength, isHttp }: Transaction): string {
  if (!subject || subjectLength === 0) return '';
  const text = Buffer.from(subject.buffer, 0, subjectLength).toString('latin1');
  if (isHttp) return printable(text) + (subjectLength === SUBJECT_LENGTH ? '…' : '');
  const labels = [];
  let at = 0;
  for (; at < subjectLength && subject[at] > 0 && subject[at] <= LONGEST_LABEL; at += subject[at] + 1) {
    labels.push(text.slice(at + 1, at + 1 + subject[at]));
  }
  return (printable(labels.join('.')) || '.') + (at >= subjectLength ? '…' : '');
}

/** Datagram protocols name their error codes, and those with three digits keep errors from 400 up. */
const isRefusal = ({ replyCode, service }: Transaction): boolean =>
  replyCode >= 400 || service.exchange?.codes?.[replyCode] !== undefined;

function outcomeOf({ owner, failure, replyCode, service, answeredAt, orientation }: Transaction): string {
  if (owner !== undefined)
    return answeredAt === UNKNOWN && orientation === Orientation.transaction ? 'Waiting' : 'Running';
  const code = service.exchange?.codes?.[replyCode] ?? replyCode;
  if (failure === Failure.none) return code === 0 ? OUTCOMES[failure] : `Answered ${code}`;
  return failure === Failure.errorReply && code !== 0 ? `Error ${code}` : OUTCOMES[failure];
}

function equationOf({ service, ipProtocol, ipVersion, serverPort, clientPort }: Transaction, ends: string[]): string {
  // A DHCP client has no address yet, and its messages go to everybody.
  if (service.exchange?.anyEnds) return `udp port ${serverPort}`;
  const hosts = ends.map((address) => `host ${address}`).join(' and ');
  if (service.definition?.ipProtocol !== undefined) return `${hosts} and ${ipVersion === 4 ? 'icmp' : 'icmp6'}`;
  const transport = ipProtocol === IpProtocol.tcp ? 'tcp' : 'udp';
  return `${hosts} and ${transport} port ${serverPort} and ${transport} port ${clientPort}`;
}

function rowOf(transaction: Transaction, orientation: number, now: number, nameOf: NameOf): TransactionRow {
  const { serverTime, clientTime, roundTrip, owner, failure } = transaction;
  const [server, client] = [serverOctets(transaction), clientOctets(transaction)];
  const ends = [formatAddress(client), formatAddress(server)];
  const duration = transaction.ageAt(now);
  const port = (number: number): number | null => (number < 0 ? null : number);
  return {
    id: transaction.id,
    time: transaction.startedAt / 1000,
    application: titleOf(appOf(transaction.verb ?? transaction.service)),
    subject: subjectOf(transaction),
    client: ends[0],
    clientName: nameOf(client) ?? '',
    clientPort: port(transaction.clientPort),
    server: ends[1],
    serverName: nameOf(server) ?? '',
    serverPort: port(transaction.serverPort),
    state: owner !== undefined ? 'open' : failure === Failure.none ? 'succeeded' : 'failed',
    outcome: outcomeOf(transaction),
    declined: failure === Failure.none && isRefusal(transaction),
    orientation,
    responsiveness: transaction.responsiveness(orientation, duration),
    duration: duration / 1000,
    serverShare: serverTime === UNKNOWN || duration === 0 ? null : serverTime / duration,
    clientShare: clientTime > 0 ? clientTime / duration : 0,
    roundTrip: roundTrip === UNKNOWN ? null : roundTrip / 1000,
    requestOctets: transaction.requestOctets,
    responseOctets: transaction.responseOctets,
    retransmissions: transaction.retransmissions,
    equation: equationOf(transaction, ends),
  };
}

function countsIn(transaction: Transaction, measure: Measure): boolean {
  const measures: Measure[] = [];
  measuresOf(transaction, measures);
  return measures.includes(measure);
}

const distinct = (transactions: Transaction[]): Transaction[] => [
  ...new Map(transactions.map((one) => [one.id, one])).values(),
];

/** The open ones, those in the history, and the notable ones that have left it. */
export function transactionRows(measurement: Measurement, focus: Focus, nameOf: NameOf): TransactionRow[] {
  const { measure, scope, server, client } = focus;
  const notable = standingsOf(measurement.totals, measure, scope).flatMap(({ worst, failed }) => [...worst, ...failed]);
  const recent = measurement.transactions().filter((one) => isWithin(scope, one) && countsIn(one, measure));
  return distinct([...notable, ...recent])
    .filter((one) => server === undefined || formatAddress(serverOctets(one)) === server)
    .filter((one) => client === undefined || formatAddress(clientOctets(one)) === client)
    .map((one) => rowOf(one, measure.orientation, measurement.now, nameOf));
}

/** In a live capture, of the last five minutes, with requests that still wait. Otherwise, of the whole capture. */
export function slowestRows(measurement: Measurement, scope: Scope, isLive: boolean, nameOf: NameOf): TransactionRow[] {
  const { now } = measurement;
  const wholeStandings = [...measurement.totals.standings].filter(
    ({ measure }) => isWhole(measure.app) && measure.orientation === Orientation.transaction,
  );
  const candidates = isLive
    ? measurement.transactions().filter((one) => one.owner !== undefined || now - one.endedAt < RECENT)
    : wholeStandings.flatMap(({ worst }) => worst);
  const slowest = new Leaders<Transaction>(SLOWEST);
  for (const one of candidates) {
    const measure = appOf(one.service).measure(Orientation.transaction);
    if (measure && one.failure === Failure.none && isWithin(scope, one) && countsIn(one, measure)) {
      slowest.offer(one, one.ageAt(now));
    }
  }
  return slowest.ranked().map((one) => rowOf(one, Orientation.transaction, now, nameOf));
}
