import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { httpExchange } from '../support/exchanges.ts';
import { named, numeric, type RunningProbe, snmpTools, startProbe } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';

const HIDDEN = ['remoraConnSite', 'remoraConnProgram', 'remoraConnProcess', 'remoraConnUser'];

describe.skipIf(!hasTools('snmpbulkwalk', 'snmpset'))('remoraConnTable', () => {
  let probe: RunningProbe;
  const frames = httpExchange({ start: 0, seconds: 0.2 });
  beforeAll(async () => {
    probe = await startProbe();
    await probe.feed(frames);
  });
  afterAll(() => probe.stop());

  test('has a connection with its site, and counts that add up to the totals', async () => {
    const row = Object.fromEntries(await probe.walk('remoraConnTable'));
    expect(row).toMatchObject({
      'remoraConnTransport.1': '6',
      'remoraConnServerPort.1': '80',
      'remoraConnApplication.1': '"http"',
      'remoraConnSite.1': '"example.com"',
      'remoraConnProgram.1': '""',
    });
    const both = (count: string) =>
      Number(row[`remoraConnClient${count}.1`]) + Number(row[`remoraConnServer${count}.1`]);
    expect([both('Pkts'), both('Octets')]).toEqual([frames.length, Number(await probe.get('etherStatsOctets.1'))]);
  });

  test.each(['1', '2c'])('keeps sites and programs from a read-only community over v%s', async (version) => {
    const reader = snmpTools(probe.address, [`-v${version}`, '-c', 'reader']);
    const { stdout } = await reader.tool('snmpwalk', [], numeric('remoraConnTable'));
    const columns = [...stdout.matchAll(/^(\.\S+) = /gm)].map(([, oid]) => named(oid).split('.')[0]);
    expect(columns).toContain('remoraConnServerPort');
    expect(columns.filter((column) => HIDDEN.includes(column))).toEqual([]);
    for (const column of HIDDEN) {
      const answer = await reader.tool('snmpget', [], numeric(`${column}.1`));
      expect(answer.stdout + answer.stderr).toMatch(/No Such Object|noSuchName/);
    }
  });

  test('has its site nowhere in all that a read-only community can walk', async () => {
    const reader = snmpTools(probe.address, ['-v2c', '-c', 'reader']);
    // The protocol directory is long, and fixed.
    const walks = ['.1.3.6.1.4', ...[12, 13, 14, 15, 16, 17, 18, 19, 23].map((group) => `.1.3.6.1.2.1.16.${group}`)];
    for (const root of walks)
      expect((await reader.tool('snmpbulkwalk', ['-Cr200', '-Oa'], root)).stdout).not.toContain('example');
  });

  test('lets no alarm or user history sample them, which would show them to all, and in traps', async () => {
    await probe.set('usrHistoryControlObjects.7', 'i', 1, 'usrHistoryControlStatus.7', 'i', 5);
    await probe.set('alarmStatus.7', 'i', 2, 'hcAlarmStatus.7', 'i', 5);
    for (const variable of ['alarmVariable.7', 'hcAlarmVariable.7', 'usrHistoryObjectVariable.7.1']) {
      for (const column of HIDDEN)
        expect(await probe.refusal(variable, 'o', `${column}.1`)).toBe(`wrongValue ${variable}`);
      expect(await probe.refusal(variable, 'o', 'remoraConnRate.1')).toBeUndefined();
    }
  });
});
