import { formatBitRate, formatDuration } from '../../../base/text/units.ts';

// The window imports this file too, so it takes nothing from the probe's side.

/** By apmAppDirResponsivenessType. */
export const MEASURE_WORDS: Readonly<Record<number, { metric: string; unit: string; one: string; many: string }>> = {
  1: { metric: 'Response time', unit: 'ms', one: 'transaction', many: 'Transactions' },
  2: { metric: 'Throughput', unit: 'kbit/s', one: 'transfer', many: 'Transfers' },
  3: { metric: 'Degraded time', unit: 'ppm', one: 'stream', many: 'Streams' },
};

/** By `Failure`. */
export const OUTCOMES = ['OK', 'Timed out', 'Refused', 'Reset', 'Closed early', 'Error reply', 'Unreachable'];

export function formatResponsiveness(orientation: number, value: number | null): string {
  if (value === null) return '–';
  if (orientation === 1) return formatDuration(value / 1000);
  return orientation === 2 ? formatBitRate(value * 1000) : `${Number((value / 10_000).toPrecision(3))}%`;
}

/** Percentiles come from whole milliseconds, so a zero stands for less than one. */
export const formatPercentile = (orientation: number, value: number | null): string =>
  orientation === 1 && value === 0 ? '<1 ms' : formatResponsiveness(orientation, value);

/** One failure among a million transactions still shows. */
export const formatAvailability = (availability: number): string =>
  availability === 1 ? '100%' : `${(Math.floor(availability * 1000) / 10).toFixed(1)}%`;

export interface Share {
  readonly party: 'network' | 'server' | 'client';
  /** From 0 to 1. */
  readonly share: number;
  /** Whole numbers that add up to 100. */
  readonly percent: number;
}

/** Where the time went: to the network, the server and the client. None if no round trip is known. */
export function sharesOf({ serverShare, clientShare }: { serverShare: number | null; clientShare: number }): Share[] {
  if (serverShare === null) return [];
  const [server, ends] = [Math.round(serverShare * 100), Math.round((serverShare + clientShare) * 100)];
  return [
    { party: 'network', share: Math.max(0, 1 - serverShare - clientShare), percent: 100 - ends },
    { party: 'server', share: serverShare, percent: server },
    { party: 'client', share: clientShare, percent: ends - server },
  ];
}

export const largestShare = (shares: readonly Share[]): Share => shares.reduce((a, b) => (b.share > a.share ? b : a));

/** As in `network 5%, server 95%`. The client is named only if it has a part. */
export const formatShares = (shares: readonly Share[]): string =>
  shares
    .flatMap(({ party, percent }) => (party === 'client' && percent === 0 ? [] : `${party} ${percent}%`))
    .join(', ');
