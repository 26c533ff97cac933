import { Directory } from '../../core/decode/directory/directory.ts';
import { CATALOG } from '../../core/protocols/index.ts';
import { MetricIndex } from '../../core/rmon/studies/metrics.ts';
import { dnsExchange, httpExchange, inOrder, tcpExchange } from './exchanges.ts';
import type { TimedFrame } from './frames.ts';

const protocols = new Directory(CATALOG).all();

/** Of a built-in protocol, by its path such as `any.ip.tcp.http`. It is the same in every run. */
export const localIndexOf = (path: string): number => protocols.find((other) => other.path === path)!.localIndex;

const DNS = localIndexOf('any.ip.udp.dns');
const STUDIED = `${DNS}.${MetricIndex.responseTime}`;

/**
 * snmpset's words, a request each, that give rows to the tables of APM-MIB and the studies that have none by default.
 * Send them before any frame.
 */
export const APM_ROWS: (string | number)[][] = [
  ['apmHttpFilterURLPath.7', 's', '/', 'apmHttpFilterMatchType.7', 'i', 3, 'apmHttpFilterRowStatus.7', 'i', 4],
  [`apmExceptionStatus.${DNS}.1.7`, 'i', 4],
  [`perfMetricProtocolDirConfig.${STUDIED}`, 'i', 3, `perfMetricProtocolDirServerDynamic.${STUDIED}`, 'i', 3],
  [
    ...['perfControlDataSource.7', 'o', 'ifIndex.1'],
    ...['perfControlMetrics.7', 'i', 1],
    ...['perfControlTimeRemaining.7', 'i', 60],
    ...['perfMetricMetricDirLocalIndex.7.1', 'i', MetricIndex.responseTime],
    ...['perfMetricProtocolDirLocalIndex.7.1', 'i', DNS],
    ...['perfControlStatus.7', 'i', 4],
  ],
];

/**
 * 130 seconds of transactions from `start` on, one of them on a port that the protocol directory lacks. A study shows
 * only its last interval, so whatever follows these frames needs DNS traffic too, as the sample has.
 */
export const apmFrames = (start = 0): TimedFrame[] =>
  inOrder(
    httpExchange({ start, seconds: 0.2 }),
    tcpExchange(7777, 'ask', 'answer', { start, seconds: 0.1 }),
    ...Array.from({ length: 14 }, (_, i) => dnsExchange({ start: start + 10 * i, seconds: 0.02 })),
  );
