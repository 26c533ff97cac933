import { APMMON_MIB } from '../../../mibs/apmmon-mib.ts';
import type { Oid } from '../../../mibs/module.ts';
import { Method } from '../../analysis/transactions/service.ts';
import type { App } from '../apm/app.ts';

/** The values of perfMetricDirLocalIndex. */
export const MetricIndex = {
  setupTime: 1,
  responseTime: 2,
  transactionTime: 3,
  retransmissions: 4,
  jitter: 5,
  serverTime: 6,
  networkTime: 7,
  clientTime: 8,
} as const;

export interface Metric {
  readonly index: number;
  readonly oid: Oid;
  readonly description: string;
  appliesTo(app: App): boolean;
}

const { nodes } = APMMON_MIB;
const isRequested = ({ method }: App): boolean => method !== Method.media;

export const METRICS: readonly Metric[] = [
  {
    index: MetricIndex.setupTime,
    oid: nodes.apmMonConnectionSetupTime,
    description: 'Connection set-up time in microseconds',
    appliesTo: ({ overTcp, kind }) => overTcp && kind !== 'verb',
  },
  {
    index: MetricIndex.responseTime,
    oid: nodes.apmMonServerResponseTime,
    description: 'Server response time in microseconds',
    appliesTo: (app) => isRequested(app) && app.method !== Method.transfer,
  },
  {
    index: MetricIndex.transactionTime,
    oid: nodes.apmMonTransactionTime,
    description: 'Transaction time in microseconds',
    appliesTo: isRequested,
  },
  {
    index: MetricIndex.retransmissions,
    oid: nodes.apmMonRetransmissions,
    description: 'Retransmissions per transaction',
    appliesTo: isRequested,
  },
  {
    index: MetricIndex.jitter,
    oid: nodes.apmMonRtpJitter,
    description: 'RTP interarrival jitter in microseconds',
    appliesTo: (app) => !isRequested(app),
  },
  {
    index: MetricIndex.serverTime,
    oid: nodes.apmMonServerTime,
    description: "The server's part of the transaction time in microseconds",
    appliesTo: isRequested,
  },
  {
    index: MetricIndex.networkTime,
    oid: nodes.apmMonNetworkTime,
    description: "The network's part of the transaction time in microseconds",
    appliesTo: isRequested,
  },
  {
    index: MetricIndex.clientTime,
    oid: nodes.apmMonClientTime,
    description: "The client's part of the transaction time in microseconds",
    appliesTo: isRequested,
  },
];

/** Studies name their protocols by protocolDirLocalIndex, which learned ports and URL filters don't have. */
export const isInProtocolDir = ({ kind }: App): boolean => kind === 'protocol' || kind === 'verb';

export function metricFor(app: App | undefined, index: number): Metric | undefined {
  const metric = METRICS.find((other) => other.index === index);
  return app && isInProtocolDir(app) && metric?.appliesTo(app) ? metric : undefined;
}
