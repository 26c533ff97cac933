import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { at, host, udpFrame } from '../support/frames.ts';
import { startProbe, type RunningProbe } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';

const Entry = { valid: 1, createRequest: 2, underCreation: 3, invalid: 4 };
const Row = { active: 1, notInService: 2, notReady: 3, createAndGo: 4, createAndWait: 5, destroy: 6 };

const frame = (from = 1, to = 2, payload = '') => udpFrame({ from: host(from), to: host(to, 53) }, payload);

async function ownProbe() {
  const probe = await startProbe();
  onTestFinished(() => probe.stop());
  return probe;
}

describe.skipIf(!hasTools('snmpset', 'snmpget', 'snmpbulkwalk'))('control rows, driven by snmpset', () => {
  let probe: RunningProbe;
  let now = 0;
  const feed = (seconds: number, ...frames: Uint8Array[]) => probe.feed(at((now += seconds), frames));
  beforeAll(async () => {
    probe = await startProbe();
    await feed(0, frame());
  });
  afterAll(() => probe.stop());

  test.each([
    ['etherStats', 'etherStatsPkts'],
    ['historyControl', 'etherHistoryPkts'],
    ['hostControl', 'hostInPkts'],
    ['matrixControl', 'matrixSDPkts'],
  ])('EntryStatus: a row of %sTable is made step by step, counts, and takes its data with it', async (prefix, data) => {
    const [status, source, owner] = ['Status', 'DataSource', 'Owner'].map((column) => `${prefix}${column}.20`);
    expect(await probe.refusal(status, 'i', Entry.valid)).toBe(`inconsistentValue ${status}`);
    expect(await probe.refusal(status, 'i', Entry.underCreation)).toBe(`inconsistentValue ${status}`);
    expect(await probe.refusal(owner, 's', 'early')).toBe(`inconsistentName ${owner}`);

    await probe.set(status, 'i', Entry.createRequest);
    expect(await probe.get(status)).toBe(`${Entry.underCreation}`);
    expect(await probe.refusal(status, 'i', Entry.valid)).toBe(`inconsistentValue ${status}`);
    expect(await probe.refusal(source, 'o', 'ifIndex.99')).toBe(`inconsistentValue ${source}`);
    await probe.set(source, 'o', 'ifIndex.1');
    await probe.set(owner, 's', 'first manager');
    await probe.set(status, 'i', Entry.valid);

    expect(await probe.refusal(owner, 's', 'second', status, 'i', Entry.createRequest)).toBe(
      `inconsistentValue ${status}`,
    );
    expect(await probe.get(owner)).toBe('"first manager"');
    expect(await probe.refusal(source, 'o', 'ifIndex.1')).toBe(`inconsistentValue ${source}`);

    await feed(1800, frame());
    await feed(1800, frame());
    expect((await probe.walk(`${data}.20`)).size).toBeGreaterThan(0);
    await probe.set(status, 'i', Entry.invalid);
    expect(await probe.get(status)).toBeUndefined();
    expect((await probe.walk(`${data}.20`)).size).toBe(0);
    await probe.set(status, 'i', Entry.invalid);
  });

  test.each([
    ['protocolDistControl', 'protocolDistStatsPkts'],
    ['hlHostControl', 'nlHostInPkts'],
    ['hlMatrixControl', 'nlMatrixSDPkts'],
  ])('RowStatus: a row of %sTable goes through every state', async (prefix, data) => {
    const [status, source] = ['Status', 'DataSource'].map((column) => `${prefix}${column}.21`);
    const rows = async () => (await probe.walk(`${data}.21`)).size;
    expect(await probe.refusal(status, 'i', Row.active)).toBe(`inconsistentValue ${status}`);
    expect(await probe.refusal(status, 'i', Row.createAndGo)).toBe(`inconsistentValue ${status}`);
    expect(await probe.refusal(status, 'i', Row.notReady)).toBe(`wrongValue ${status}`);

    await probe.set(status, 'i', Row.createAndWait);
    expect(await probe.get(status)).toBe(`${Row.notReady}`);
    expect(await probe.get(source)).toBeUndefined();
    expect(await probe.refusal(status, 'i', Row.notInService)).toBe(`inconsistentValue ${status}`);
    expect(await probe.refusal(status, 'i', Row.createAndWait)).toBe(`inconsistentValue ${status}`);
    const sizes = prefix.startsWith('hl')
      ? ['Nl', 'Al'].flatMap((l) => [`${prefix}${l}MaxDesiredEntries.21`, 'i', 50])
      : [];
    await probe.set(source, 'o', 'ifIndex.1', ...sizes);
    expect(await probe.get(status)).toBe(`${Row.notInService}`);

    await probe.set(status, 'i', Row.active);
    await feed(1, frame());
    expect(await rows()).toBeGreaterThan(0);
    expect(await probe.refusal(source, 'o', 'ifIndex.1')).toBe(`inconsistentValue ${source}`);

    await probe.set(status, 'i', Row.notInService, source, 'o', 'ifIndex.1');
    expect(await rows()).toBe(0);
    await probe.set(status, 'i', Row.destroy);
    expect(await probe.get(status)).toBeUndefined();
  });

  test('one PDU makes a row, whatever the order of its varbinds, and the rest takes its defaults', async () => {
    const status = (row: number, value: number) => [`historyControlStatus.${row}`, 'i', value];
    const source = (row: number) => [`historyControlDataSource.${row}`, 'o', 'ifIndex.1'];
    await probe.set(...status(30, Entry.createRequest), ...source(30), ...status(30, Entry.valid));
    await probe.set(...status(31, Entry.valid), ...source(31), ...status(31, Entry.createRequest));
    await probe.set(...source(32), ...status(32, Entry.valid));
    for (const row of [30, 31, 32]) {
      const columns = ['Status', 'Interval', 'BucketsRequested', 'BucketsGranted'];
      const values = await Promise.all(columns.map((column) => probe.get(`historyControl${column}.${row}`)));
      expect(values).toEqual(['1', '1800', '50', '50']);
    }
  });

  test('a SET over several tables is all or nothing, and blames the right varbind', async () => {
    const good = ['etherStatsDataSource.40', 'o', 'ifIndex.1', 'etherStatsStatus.40', 'i', Entry.valid];
    const bad = ['historyControlStatus.40', 'i', Entry.createRequest, 'historyControlInterval.40', 'i', 3601];
    expect(await probe.refusal(...good, ...bad)).toBe('wrongValue historyControlInterval.40');
    expect(await probe.refusal(...bad, ...good)).toBe('wrongValue historyControlInterval.40');
    expect(await probe.refusal(...good, 'etherStatsOwner.40', 's', 'x'.repeat(128))).toBe(
      'wrongLength etherStatsOwner.40',
    );
    expect(await probe.refusal(...good, 'etherStatsStatus.65536', 'i', 2)).toBe('noCreation etherStatsStatus.65536');
    expect(await probe.get('etherStatsStatus.40')).toBeUndefined();
    expect(await probe.get('historyControlStatus.40')).toBeUndefined();
  });

  test('of eight managers that race for one row, one wins', async () => {
    const answers = await Promise.all(
      Array.from({ length: 8 }, (_, n) =>
        probe.refusal('etherStatsStatus.41', 'i', Entry.createRequest, 'etherStatsOwner.41', 's', `manager ${n}`),
      ),
    );
    expect(answers.filter((answer) => answer === 'inconsistentValue etherStatsStatus.41')).toHaveLength(7);
    expect(await probe.get('etherStatsOwner.41')).toBe(`"manager ${answers.indexOf(undefined)}"`);
  });

  test('an abandoned row goes after ten minutes, and one that was only taken out of service stays', async () => {
    await probe.set('etherStatsStatus.50', 'i', Entry.createRequest, 'hlHostControlStatus.50', 'i', Row.createAndWait);
    await probe.set('protocolDistControlStatus.1', 'i', Row.notInService);
    await feed(599, frame());
    expect(await probe.get('etherStatsStatus.50')).toBe(`${Entry.underCreation}`);
    await feed(2, frame());
    expect(await probe.get('etherStatsStatus.50')).toBeUndefined();
    expect(await probe.get('hlHostControlStatus.50')).toBeUndefined();
    expect(await probe.get('protocolDistControlStatus.1')).toBe(`${Row.notInService}`);
  });

  test('hostTopN ranks what hosts sent while it ran, and a new request drops the report', async () => {
    await feed(1, ...Array.from({ length: 20 }, () => frame(9)));
    await probe.set(
      ...['hostTopNHostIndex.1', 'i', 1, 'hostTopNRateBase.1', 'i', 2, 'hostTopNRequestedSize.1', 'i', 2],
      ...['hostTopNTimeRemaining.1', 'i', 10, 'hostTopNStatus.1', 'i', Entry.valid],
    );
    await feed(4, frame(3), frame(4), frame(4), frame(4), frame(5), frame(5));
    expect(await probe.get('hostTopNTimeRemaining.1')).toBe('6');
    expect((await probe.walk('hostTopNRate')).size).toBe(0);

    await feed(6, frame(3), frame(3), frame(3));
    expect(await probe.get('hostTopNTimeRemaining.1')).toBe('0');
    expect(await probe.get('hostTopNDuration.1')).toBe('10');
    expect(Object.fromEntries(await probe.walk('hostTopNRate'))).toEqual({
      'hostTopNRate.1.1': '3',
      'hostTopNRate.1.2': '2',
    });
    expect(await probe.get('hostTopNAddress.1.1')).toBe('"02 00 00 00 00 04 "');
    expect(await probe.refusal('hostTopNRateBase.1', 'i', 1)).toBe('inconsistentValue hostTopNRateBase.1');
    await probe.set('hostTopNTimeRemaining.1', 'i', 5);
    expect((await probe.walk('hostTopNRate')).size).toBe(0);
  });

  test("a warm reset keeps managers' rows, and a cold one forgets them", async () => {
    const own = await ownProbe();
    await own.set('etherStatsDataSource.7', 'o', 'ifIndex.1', 'etherStatsStatus.7', 'i', Entry.valid);
    await own.feed([...at(0, frame()), ...at(100, frame())]);

    await own.set('probeResetControl.0', 'i', 2);
    await expect.poll(() => own.get('sysUpTime.0')).toBe('0');
    expect(Object.fromEntries(await own.walk('etherStatsPkts'))).toEqual({
      'etherStatsPkts.1': '0',
      'etherStatsPkts.7': '0',
    });
    expect(await own.get('probeResetControl.0')).toBe('1');

    await own.set('probeResetControl.0', 'i', 3);
    await expect
      .poll(async () => [...(await own.walk('etherStatsOwner'))])
      .toEqual([['etherStatsOwner.1', '"monitor"']]);
  });
});
