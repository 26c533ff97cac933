import { describe, expect, onTestFinished, test } from 'vitest';
import { sampleFrames } from '../../core/sample/index.ts';
import { host, udpFrame } from '../support/frames.ts';
import { startProbe } from '../support/snmp.ts';
import { SWITCHING_ROWS } from '../support/switching-rows.ts';
import { hasTools } from '../support/tools.ts';

const [ACTIVE, CREATE_AND_GO, DESTROY] = [1, 4, 6];
const range = (length: number) => Array.from({ length }, (_, i) => i);

/** The standard's examples have expedited forwarding at this codepoint. */
const EXAMPLE_EF = 29;
const ASSURED = [1, 2, 3, 4].flatMap((af) => [1, 2, 3].map((drop) => ({ af, drop, dscp: 8 * af + 2 * drop })));
const assured = (dscp: number) => ASSURED.findIndex((other) => other.dscp === dscp);

const EXAMPLES = [
  { description: 'Each codepoint', labels: range(64).map((dscp) => `DSCP ${dscp}`), groupOf: (dscp: number) => dscp },
  {
    description: 'Each behaviour',
    labels: [...range(8).map((n) => `CS${n}`), 'EF', ...ASSURED.map(({ af, drop }) => `AF${af}${drop}`), 'Others'],
    groupOf: (dscp: number) =>
      dscp % 8 === 0 ? dscp / 8 : dscp === EXAMPLE_EF ? 8 : assured(dscp) >= 0 ? 9 + assured(dscp) : 21,
  },
  {
    description: 'Fewer behaviours',
    labels: ['CS0', 'Other CS', 'EF', 'AF1', 'AF2', 'AF3', 'AF4', 'Others'],
    groupOf: (dscp: number) =>
      dscp % 8 === 0 ? Math.min(dscp, 1) : dscp === EXAMPLE_EF ? 2 : assured(dscp) >= 0 ? 2 + (dscp >> 3) : 7,
  },
];

async function runningProbe() {
  const probe = await startProbe();
  onTestFinished(() => probe.stop());
  return probe;
}

describe.skipIf(!hasTools('snmpset', 'snmpget', 'snmpbulkwalk'))('DSMON through net-snmp', () => {
  test('the walk-through of RFC 3287, section 5, gives profiles that count', async () => {
    const probe = await runningProbe();
    // Steps 1 to 3. The walk-through takes profiles 1 and 2, so the built-in ones make way.
    expect(await probe.refusal('dsmonAggControlStatus.3', 'i', CREATE_AND_GO)).toBe(
      'inconsistentValue dsmonAggControlStatus.3',
    );
    await probe.set('dsmonAggControlLocked.0', 'i', 2);
    expect(await probe.get('dsmonMaxAggGroups.0')).toBe('64');
    expect(await probe.get('dsmonAggControlOwner.1')).toBe('"monitor"');
    await probe.set('dsmonAggControlStatus.1', 'i', DESTROY, 'dsmonAggControlStatus.2', 'i', DESTROY);
    expect(await probe.get('dsmonAggControlStatus.1')).toBeUndefined();

    // Steps 4 to 6.
    for (const [i, { description, labels, groupOf }] of EXAMPLES.entries()) {
      const n = i + 1;
      await probe.set(
        ...[`dsmonAggControlStatus.${n}`, 'i', CREATE_AND_GO],
        ...[`dsmonAggControlOwner.${n}`, 's', `manager ${n}`],
        ...[`dsmonAggControlDescr.${n}`, 's', description],
      );
      await probe.set(
        ...labels.flatMap((label, group) => [
          ...[`dsmonAggGroupStatus.${n}.${group}`, 'i', CREATE_AND_GO],
          ...[`dsmonAggGroupDescr.${n}.${group}`, 's', label],
        ]),
      );
      await probe.set(...range(64).flatMap((dscp) => [`dsmonAggGroupIndex.${n}.${dscp}`, 'i', groupOf(dscp)]));
    }
    // Step 7.
    await probe.set('dsmonAggControlLocked.0', 'i', 1);
    expect(await probe.get('dsmonAggControlChanges.0')).toBe('2');
    expect(await probe.get('dsmonStatsControlStatus.1')).toBe(String(ACTIVE));
    expect((await probe.walk('dsmonAggGroupDescr')).size).toBe(64 + 22 + 8);

    for (const n of [2, 3]) {
      await probe.set(
        ...[`dsmonStatsControlDataSource.${n}`, 'o', 'ifIndex.1'],
        ...[`dsmonStatsControlAggProfile.${n}`, 'i', n],
        ...[`dsmonStatsControlStatus.${n}`, 'i', CREATE_AND_GO],
      );
    }
    await probe.feed(range(64).map((dscp) => udpFrame({ from: host(1), to: host(2), dscp })));
    const counts = [...(await probe.walk('dsmonStatsInPkts')).values()].map(Number);
    expect(counts).toEqual([...range(64).fill(1), ...range(21).fill(1), 43, 1, 7, 1, 3, 3, 3, 3, 43]);
  });

  test("the sample's packets add up alike in the statistics, protocols, hosts and matrix", async () => {
    const probe = await runningProbe();
    for (const request of SWITCHING_ROWS) await probe.set(...request);
    await probe.feed(sampleFrames());
    const byGroup = async (column: string, place: number) => {
      const sums: Record<string, number> = {};
      for (const [instance, count] of await probe.walk(column)) {
        const group = instance.split('.')[place];
        sums[group] = (sums[group] ?? 0) + Number(count);
      }
      return sums;
    };
    const expected = await byGroup('dsmonStatsInPkts', 2);
    expect(Object.keys(expected).length).toBeGreaterThan(8);
    for (const column of ['PdistStatsPkts', 'HostInPkts', 'HostOutHCPkts', 'MatrixSDPkts', 'MatrixDSHCPkts']) {
      expect(await byGroup(`dsmon${column}`, 3), column).toEqual(expected);
    }
    for (const column of ['dsmonPdistTopNRate', 'dsmonHostTopNRate', 'dsmonMatrixTopNPktRate', 'interfaceTopNValue']) {
      const rates = [...(await probe.walk(column)).values()].map(Number);
      expect(rates.length, column).toBeGreaterThan(5);
      expect(rates).toEqual(rates.toSorted((a, b) => b - a));
    }
  });
});
