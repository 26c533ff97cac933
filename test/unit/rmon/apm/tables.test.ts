import { describe, expect, it } from 'vitest';
import { localIndexOf } from '../../../support/apm-rows.ts';
import { dnsExchange, httpExchange, inOrder, request, Script, tcpExchange } from '../../../support/exchanges.ts';
import { at, dnsResponse, host, host6, udpFrame } from '../../../support/frames.ts';
import { type TestProbe, testProbe } from '../../../support/probe.ts';
import { briefs, track } from '../../../support/transactions.ts';

const [HTTP, DNS] = ['any.ip.tcp.http', 'any.ip.udp.dns'].map(localIndexOf);
const [TRANSACTION, THROUGHPUT] = [1, 2];
/** The default row that reports each application by the minute. */
const BY_MINUTE = 1;

/** A column of the per-minute reports for one application's transactions, by report number. */
function reported(probe: TestProbe, app: number, column = 'apmReportTransactionCount') {
  const rows = [...probe.walk(column)].map(([index, value]) => [index.split('.').map(Number), value] as const);
  const own = rows.filter(([[control, , of, kind]]) => control === BY_MINUTE && of === app && kind === TRANSACTION);
  return Object.fromEntries(own.map(([[, report], value]) => [report, value]));
}

function addFilter(probe: TestProbe, index: number, columns: object) {
  probe.set(index, { ...columns, apmHttpFilterRowStatus: 'createAndGo' });
  return Number(probe.get(`apmHttpFilterAppLocalIndex.${index}`));
}

describe('the application directory', () => {
  it('clears the reports when a boundary changes', () => {
    const probe = testProbe();
    track(httpExchange({ start: 0, seconds: 0.2 }), probe);
    expect(reported(probe, HTTP, 'apmReportResponsivenessB3')).toEqual({ 1: 1 });
    probe.set([HTTP, TRANSACTION], { apmAppDirResponsivenessBoundary1: 1 });
    expect(reported(probe, HTTP)).toEqual({});
    expect(probe.get('apmBucketBoundaryLastChange.0')).toBe(probe.get('sysUpTime.0'));
  });

  it('deletes all that it has of an application that is switched off, and of no other', () => {
    const probe = testProbe();
    probe.set([DNS, TRANSACTION, 1], { apmExceptionStatus: 'createAndGo' });
    track(inOrder(httpExchange({ start: 0, seconds: 0.2 }), dnsExchange({ start: 1, seconds: 0.02 })), probe);
    probe.set([DNS, TRANSACTION], { apmAppDirConfig: 'off' });
    track(dnsExchange({ start: 200, seconds: 0.02 }), probe);
    expect([reported(probe, DNS), reported(probe, HTTP)]).toEqual([{}, { 1: 1 }]);
    expect(probe.walk('apmExceptionStatus').size).toBe(0);
    expect([...probe.walk('apmTransactionAge').keys()].filter((index) => index.startsWith(`${DNS}.`))).toEqual([]);
  });

  it("forgets a manager's apmAppDirID when the directory changes", () => {
    const probe = testProbe();
    probe.set(0, { apmAppDirID: [1, 3, 6, 1, 3, 7] });
    expect(probe.get('apmAppDirID.0')).toBe('1.3.6.1.3.7');
    addFilter(probe, 1, { apmHttpFilterURLPath: '/' });
    expect(probe.get('apmAppDirID.0')).toBe('0.0');
  });

  it('lists a port on which a server has answered as a user-defined application', () => {
    const probe = testProbe();
    const silent = new Script(7778).open(0).client(0.1, 'ask').frames;
    track(inOrder(tcpExchange(7777, 'ask', 'answer', { start: 0, seconds: 0.1 }), silent), probe);
    expect([...probe.walk('apmUserDefinedAppApplication').values()]).toEqual(['tcp/7777']);
    expect([...probe.walk('apmUserDefinedAppParentIndex').values()]).toEqual([localIndexOf('any.ip.tcp')]);
  });
});

describe('HTTP filters', () => {
  const PATHS = ['/shop', '/shop/', '/shop?item=1', '/shop/cart', '/news'];
  const visits = () => inOrder(...PATHS.map((path, start) => httpExchange({ start, seconds: 0.1, path })));

  it.each([
    ['exact', 2],
    ['stripTrailingSlash', 3],
    ['prefix', 4],
  ])('a match of type %s takes %i of the paths', (apmHttpFilterMatchType, count) => {
    const probe = testProbe();
    const page = addFilter(probe, 1, { apmHttpFilterURLPath: '/shop', apmHttpFilterMatchType });
    track(visits(), probe);
    expect([reported(probe, page), reported(probe, HTTP)]).toEqual([{ 1: count }, { 1: PATHS.length }]);
  });

  it('takes a server by its address, or by the name in a whole URL', () => {
    const probe = testProbe();
    const byAddress = addFilter(probe, 1, { apmHttpFilterServerAddress: Uint8Array.of(10, 0, 0, 9) });
    const byName = addFilter(probe, 2, { apmHttpFilterURLPath: 'http://Example.org/' });
    const exchanges = [{ server: host(9) }, { server: host(9), path: '/a' }, { site: 'example.org' }, {}];
    track(inOrder(...exchanges.map((one, start) => httpExchange({ start, seconds: 0.1, ...one }))), probe);
    expect([reported(probe, byAddress), reported(probe, byName)]).toEqual([{ 1: 2 }, { 1: 1 }]);
  });

  it('leaves other URLs out on request', () => {
    const probe = testProbe();
    addFilter(probe, 1, { apmHttpFilterURLPath: '/news' });
    probe.set(0, { apmHttpIgnoreUnregisteredURLs: 'true' });
    track(visits(), probe);
    expect(reported(probe, HTTP)).toEqual({ 1: 1 });
  });

  it.each([
    ['false', 1],
    ['true', 0],
  ])('with apmHttp4xxIsFailure %s, a 404 makes %i successes', (apmHttp4xxIsFailure, successes) => {
    const probe = testProbe();
    probe.set(0, { apmHttp4xxIsFailure });
    track(httpExchange({ start: 0, seconds: 0.1, status: 404 }), probe);
    expect(reported(probe, HTTP, 'apmReportSuccessfulTransactions')).toEqual({ 1: successes });
  });
});

describe('reports', () => {
  it('keep the granted number of the latest, and deny entries past their size', () => {
    const probe = testProbe();
    probe.set(BY_MINUTE, { apmReportControlRequestedReports: 3, apmReportControlRequestedSize: 1 });
    probe.feed(inOrder(...[0, 60, 120, 180, 181].map((start) => dnsExchange({ start, seconds: 0.02 }))));
    probe.feed(tcpExchange(7777, 'ask', 'answer', { start: 190, seconds: 0.1 }));
    probe.advanceTo(241);
    expect(reported(probe, DNS)).toEqual({ 2: 1, 3: 1, 4: 2 });
    expect(probe.get(`apmReportControlReportNumber.${BY_MINUTE}`)).toBe(5);
    expect(probe.get(`apmReportControlDeniedInserts.${BY_MINUTE}`)).toBe(1);
  });
});

describe('the transaction table', () => {
  it('shows a request that still waits, as it ages', () => {
    const probe = testProbe();
    probe.feed(new Script(80).open(0).client(1, request()).frames);
    probe.advanceTo(4);
    expect(new Set(probe.walk('apmTransactionAge').values())).toEqual(new Set([300]));
  });

  it('keeps as many finished ones as were asked for', () => {
    const probe = testProbe();
    probe.set(0, { apmTransactionsRequestedHistorySize: 2 });
    const frames = inOrder(...[10, 20, 30].map((time, start) => dnsExchange({ start, seconds: time / 1000 })));
    expect(briefs(frames, probe)).toEqual(['dns 20 ms OK', 'dns 30 ms OK']);
    expect([...probe.walk('apmTransactionResponsiveness').values()]).toEqual([20, 30]);
  });
});

it('names clients from the traffic; an IPv4 client has its address for an ID', () => {
  const probe = testProbe();
  const answer = dnsResponse({ id: 1, name: 'desk.example.com', answers: [{ address: '10.0.0.1' }] });
  const named = at(0, udpFrame({ from: host(2, 53), to: host(3) }, answer));
  const overIpv6 = dnsExchange({ start: 2, seconds: 0.01, client: host6(1), server: host6(2) });
  track(inOrder(named, dnsExchange({ start: 1, seconds: 0.01 }), overIpv6), probe);
  const names = [...probe.walk('apmNameMachineName')];
  expect(names.map(([, name]) => name)).toEqual(['desk.example.com', '']);
  expect(names[0][0]).toMatch(new RegExp(`^${0x0a000001}\\.${localIndexOf('any.ip')}\\.4\\.10\\.0\\.0\\.1\\.11\\.`));
});

describe('exceptions', () => {
  const sent = ({ notifications }: TestProbe) => notifications.map(({ type }) => type.name);
  const watch = (probe: TestProbe, orientation: number, comparison: string, threshold: number, more = {}) =>
    probe.set([HTTP, orientation, 1], {
      apmExceptionResponsivenessComparison: comparison,
      apmExceptionResponsivenessThreshold: threshold,
      apmExceptionStatus: 'createAndGo',
      ...more,
    });

  it('notify of a slow and of a failed transaction, each once', () => {
    const probe = testProbe();
    probe.set(0, { apmNotificationMaxRate: 10 });
    watch(probe, TRANSACTION, 'greater', 500, { apmExceptionUnsuccessfulException: 'on' });
    const exchanges = [{ seconds: 0.5 }, { seconds: 0.501 }, { seconds: 0.9, status: 503 }];
    track(inOrder(...exchanges.map((one, i) => httpExchange({ start: 2 * i, ...one }))), probe);
    expect(sent(probe)).toEqual(['apmTransactionResponsivenessAlarm', 'apmTransactionUnsuccessfulAlarm']);
    expect(probe.notifications[0].varbinds.map(({ value }) => value)).toEqual([500, 501]);
    expect(probe.get(`apmExceptionUnsuccessfulEvents.${HTTP}.1.1`)).toBe(1);
  });

  it('count every event, but send only so many notifications a minute', () => {
    const probe = testProbe();
    probe.set(0, { apmNotificationMaxRate: 2 });
    watch(probe, TRANSACTION, 'greater', 100);
    track(inOrder(...[0, 10, 20, 30, 61, 62].map((start) => httpExchange({ start, seconds: 0.2 }))), probe);
    expect(sent(probe)).toHaveLength(3);
    expect(probe.get(`apmExceptionResponsivenessEvents.${HTTP}.1.1`)).toBe(6);
  });

  it('judge the throughput only of transfers that last long enough', () => {
    const probe = testProbe();
    probe.set(0, { apmThroughputExceptionMinTime: 5 });
    watch(probe, THROUGHPUT, 'less', 1000);
    const body = 'x'.repeat(100_000);
    track(inOrder(...[2, 8].map((seconds) => httpExchange({ start: 0, seconds, body }))), probe);
    expect(probe.get(`apmExceptionResponsivenessEvents.${HTTP}.2.1`)).toBe(1);
  });

  it('need an application that is measured in that way', () => {
    expect(testProbe().refusal([DNS, THROUGHPUT, 1], { apmExceptionStatus: 'createAndGo' })).toBe('inconsistentName');
  });
});
