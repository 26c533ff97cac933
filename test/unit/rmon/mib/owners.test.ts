import { expect, test } from 'vitest';
import { IF_INDEX_1, testProbe, type TestProbe } from '../../../support/probe.ts';

const http = ({ localIndex }: TestProbe) => localIndex('any.ip.tcp.http');

test.each([
  ['apmReportControl', 'Status', () => [9], () => ({ DataSource: IF_INDEX_1, AggregationType: 4 })],
  ['apmException', 'Status', (probe: TestProbe) => [http(probe), 1, 9], () => ({})],
  ['apmHttpFilter', 'RowStatus', () => [9], () => ({ URLPath: '/shop', MatchType: 1 })],
  ['hcAlarm', 'Status', () => [9], (probe: TestProbe) => ({ Variable: probe.oid('ifHCInOctets.1'), Interval: 10 })],
])('%sOwner changes only while its row is out of service', (prefix, status, indexIn, settingsIn) => {
  const probe = testProbe();
  const refusal = (values: object) =>
    probe.refusal(
      indexIn(probe),
      Object.fromEntries(Object.entries(values).map(([column, value]) => [prefix + column, value])),
    );
  expect(refusal({ ...settingsIn(probe), Owner: 'first', [status]: 'createAndGo' })).toBeUndefined();
  expect(refusal({ Owner: 'second' })).toBe('inconsistentValue');
  expect(refusal({ Owner: 'second', [status]: 'notInService' })).toBeUndefined();
});

test('the owner of another active row can change', () => {
  expect(testProbe().refusal(1, { etherStatsOwner: 'second' })).toBeUndefined();
});
