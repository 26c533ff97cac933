import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MetricIndex } from '../../../../core/rmon/studies/metrics.ts';
import { localIndexOf } from '../../../support/apm-rows.ts';
import { callFrames, dnsExchange, inOrder, request, response, ROUND_TRIP, Script } from '../../../support/exchanges.ts';
import { host } from '../../../support/frames.ts';
import { IF_INDEX_1, type TestProbe, testProbe } from '../../../support/probe.ts';

const [HTTP, DNS, RTP] = ['any.ip.tcp.http', 'any.ip.udp.dns', 'any.ip.udp.rtp'].map(localIndexOf);
const INTERVAL = 600;
const DISCOVERED = 1;

/** Study 1, with an entry for each of the metrics. */
function studying(protocol: number, metrics: number[], discover = true): TestProbe {
  const probe = testProbe();
  probe.set(1, {
    perfControlDataSource: IF_INDEX_1,
    perfControlMetrics: metrics.length,
    perfControlTimeRemaining: INTERVAL,
    perfControlStatus: 'createAndWait',
  });
  metrics.forEach((metric, i) => {
    probe.set([protocol, metric], {
      perfMetricProtocolDirConfig: 'supportedOn',
      perfMetricProtocolDirServerDynamic: discover ? 'supportedOn' : 'supportedOff',
    });
    probe.set([1, i + 1], { perfMetricMetricDirLocalIndex: metric, perfMetricProtocolDirLocalIndex: protocol });
  });
  probe.set(1, { perfControlStatus: 'active' });
  probe.advanceTo(0);
  return probe;
}

interface Query {
  client: number;
  server: number;
  microseconds: number;
}

function ask(probe: TestProbe, queries: Query[]): void {
  const exchanges = queries.map(({ client, server, microseconds }, i) =>
    dnsExchange({ start: 10 * i, seconds: microseconds / 1e6, client: host(client), server: host(server) }),
  );
  probe.feed(inOrder(...exchanges));
  probe.advanceTo(INTERVAL);
}

const COLUMNS = [
  'HCStatisticN',
  'HCStatisticSumX',
  'HCStatisticSumSquared',
  'HCStatisticSumIX',
  'StatisticMinimum',
  'StatisticMaximum',
];

function served(probe: TestProbe, prefix: string) {
  const columns = COLUMNS.map((name) => probe.walk(prefix + name));
  return Object.fromEntries(
    [...columns[0].keys()].map((index) => [index, columns.map((one) => Number(one.get(index)))]),
  );
}

function modelled(queries: Query[], ends: ('server' | 'client')[]) {
  const points: Record<string, number[]> = {};
  for (const query of queries)
    (points[['1.1', ...ends.map((end) => `4.10.0.0.${query[end]}`)].join('.')] ??= []).push(query.microseconds);
  const statistics = (xs: number[]) => {
    const sum = (term: (x: number, i: number) => number) => xs.reduce((total, x, i) => total + term(x, i + 1), 0);
    return [xs.length, sum((x) => x), sum((x) => x * x), sum((x, i) => i * x), Math.min(...xs), Math.max(...xs)];
  };
  return Object.fromEntries(Object.entries(points).map(([index, xs]) => [index, statistics(xs)]));
}

it('has the statistics of each pair, each server and each client', () => {
  const query = fc.record({
    client: fc.integer({ min: 1, max: 3 }),
    server: fc.integer({ min: 8, max: 9 }),
    microseconds: fc.integer({ min: 1000, max: 4_000_000 }),
  });
  const agrees = (queries: Query[]) => {
    const probe = studying(DNS, [MetricIndex.responseTime]);
    ask(probe, queries);
    expect(served(probe, 'perf')).toEqual(modelled(queries, ['server', 'client']));
    expect(served(probe, 'perfServerSummary')).toEqual(modelled(queries, ['server']));
    expect(served(probe, 'perfClientSummary')).toEqual(modelled(queries, ['client']));
    const peers = [...probe.walk('perfServerSummaryTotalClients').values()];
    expect(peers.reduce((sum: number, count) => sum + Number(count), 0)).toBe(probe.walk('perfStatisticN').size);
  };
  fc.assert(fc.property(fc.array(query, { minLength: 1, maxLength: 30 }), agrees), { seed: 7, numRuns: 12 });
});

it('splits a sum past 2^32 into its 32-bit and overflow columns', () => {
  const probe = studying(DNS, [MetricIndex.responseTime]);
  ask(probe, [{ client: 1, server: 2, microseconds: 3_000_000 }]);
  const [low, overflow] = ['', 'Overflow'].map((kind) => [...probe.walk(`perf${kind}StatisticSumSquared`).values()][0]);
  expect([low, overflow]).toEqual([9e12 % 2 ** 32, Math.floor(9e12 / 2 ** 32)]);
});

it('takes only the servers that a manager names unless discovery is on, and drops their results with them', () => {
  const probe = studying(DNS, [MetricIndex.responseTime], false);
  const named = [DNS, 4, 10, 0, 0, 8];
  probe.set(named, { perfServerConfigStatus: 'createAndGo' });
  ask(
    probe,
    [8, 9].map((server) => ({ client: 1, server, microseconds: 5000 })),
  );
  expect([...probe.walk('perfServerSummaryStatisticN')]).toEqual([['1.1.4.10.0.0.8', 1]]);
  probe.set(named, { perfServerConfigStatus: 'destroy' });
  expect(probe.walk('perfStatisticN').size).toBe(0);
});

it('measures set-up, response and transaction time, and retransmissions', () => {
  const { setupTime, responseTime, transactionTime, retransmissions } = MetricIndex;
  const probe = studying(HTTP, [setupTime, responseTime, transactionTime, retransmissions]);
  const script = new Script(80).open(0).client(1, request());
  const whole = response();
  script.add(1.1, script.frames.at(-1)!.bytes).server(1.3, whole.slice(0, -2)).server(1.5, whole.slice(-2)).close(2);
  probe.feed(script.frames);
  probe.advanceTo(INTERVAL);
  const [setup, ...rest] = probe.walk('perfStatisticSumX').values();
  expect(setup).toBeGreaterThanOrEqual(ROUND_TRIP * 1e6);
  expect(setup).toBeLessThan(2 * ROUND_TRIP * 1e6);
  expect(rest).toEqual([200_000, 500_000, 1]);
  expect([...probe.walk('perfServerConfigEntryType')]).toEqual([[`${HTTP}.4.10.0.0.2`, DISCOVERED]]);
});

it("finds RTP's jitter as RFC 3550 smooths it", () => {
  const probe = studying(RTP, [MetricIndex.jitter]);
  // Every other packet is 4 ms late, so each one's transit time differs from the last by that much.
  probe.feed(callFrames(500, (n) => n * 0.02 + (n % 2) * 0.004));
  probe.advanceTo(INTERVAL);
  expect([...probe.walk('perfStatisticMaximum').values()][0]).toBeCloseTo(4000, -2);
});

it('refuses a study of a metric that its protocol does not have', () => {
  expect(() => studying(DNS, [MetricIndex.jitter])).toThrow();
  const probe = testProbe();
  const unset = { perfControlDataSource: IF_INDEX_1, perfControlMetrics: 1, perfControlStatus: 'createAndGo' };
  expect(probe.refusal(1, unset)).toBe('inconsistentValue');
});

it('lists every metric of a study class in pmStudyMetricTable, and each of those in pmMetricTable', () => {
  const probe = testProbe();
  const listed = [...probe.walk('pmStudyMetricID').values()].map((oid) => `${String(oid).split('.').length}.${oid}`);
  expect(listed.sort()).toEqual([...probe.walk('pmMetricName').keys()].sort());
  expect(listed).toHaveLength(4 + probe.walk('perfMetricDirDescr').size);
});

it("shares a transaction's time out between the server, the network and the client", () => {
  const probe = studying(HTTP, [MetricIndex.serverTime, MetricIndex.networkTime, MetricIndex.clientTime]);
  const [line, rest] = [request().slice(0, 5), request().slice(5)];
  probe.feed(new Script(80).open().client(1, line).client(1.5, rest).server(1.75, response()).frames);
  probe.advanceTo(INTERVAL);
  expect([...probe.walk('perfHCStatisticSumX').values()].map(Number)).toEqual([240_000, 20_000, 490_000]);
});
