import type { Finding, Kind } from '../../../core/analysis/problems/finding.ts';
import { call, current, formatMinute, formatRange, period, poll, type Polled, type Tone } from '../../lib/index.ts';

/** A finding whose last symptom is this recent is still going on. */
const ONGOING_MS = 60_000;
/** From this many seconds lost, a finding is shown in red. */
const SEVERE_SECONDS = 30;

export const KIND_NAMES: Readonly<Record<Kind, string>> = {
  loss: 'Packet loss',
  'slow-server': 'Slow server',
  'slow-path': 'Slow path',
  'full-receiver': 'Slow receiver',
  refused: 'Refused',
  unanswered: 'No answer',
  reset: 'Resets',
  dns: 'DNS',
  tls: 'TLS',
  'http-errors': 'HTTP errors',
  dhcp: 'DHCP',
  'duplicate-address': 'Duplicate address',
  'broadcast-storm': 'Broadcast storm',
  'path-mtu': 'Path MTU',
  'saturated-link': 'Full link',
  'voice-quality': 'Call quality',
  capture: 'The capture',
};

export const pollFindings = (): Polled<Finding[]> =>
  poll(() => call('problems.list', { session: current.session, range: period.range }), { every: 2000 });

const isOngoing = ({ end, chart }: Finding): boolean => period.isNow && chart.to - end < ONGOING_MS;

export function toneOf(finding: Finding): Tone {
  if (finding.kind === 'capture' || (period.isNow && !isOngoing(finding))) return 'neutral';
  return finding.seconds >= SEVERE_SECONDS ? 'danger' : 'warning';
}

export const whenOf = (finding: Finding): string =>
  isOngoing(finding) ? `Since ${formatMinute(finding.start)}` : formatRange({ from: finding.start, to: finding.end });

export const sentenceOf = ({ evidence }: Finding): string =>
  // A name or an address keeps its case.
  `${/^[a-z]+ /.test(evidence) ? evidence[0].toUpperCase() + evidence.slice(1) : evidence}.`;

/** Turns to the interface that it was found on. */
export function turnTo({ source }: Finding): void {
  const found = current.info?.sources.find(({ name }) => name === source);
  if (found) current.narrowTo(found.ifIndex);
}
