import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { at, host, udpFrame } from '../support/frames.ts';
import { named, startProbe, type RunningProbe } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';
import { startTrapReceiver, type TrapReceiver } from '../support/trap-receiver.ts';

const FRAME = udpFrame({ from: host(1), to: host(2, 53) });
const [ABSOLUTE, DELTA] = [1, 2];
const [LOG, LOG_AND_TRAP] = [2, 4];

describe.skipIf(!hasTools('snmpset', 'snmpbulkwalk', 'snmptrapd'))('alarms and events, driven by snmpset', () => {
  let probe: RunningProbe;
  let receiver: TrapReceiver;
  let now = 0;

  /** Intervals of ten seconds with so many frames each. The first frame of the next one ends the last. */
  async function intervals(...counts: number[]) {
    const frames = counts.flatMap((count) => [...at(now + 5, Array(count - 1).fill(FRAME)), ...at((now += 10), FRAME)]);
    await probe.feed(frames);
  }
  const event = (index: number, type: number) =>
    probe.set(`eventType.${index}`, 'i', type, `eventStatus.${index}`, 'i', 1);
  const alarmWords = (index: number, variable: string, columns: Record<string, number>) => [
    ...[`alarmVariable.${index}`, 'o', variable, `alarmInterval.${index}`, 'i', 10, `alarmStatus.${index}`, 'i', 1],
    ...Object.entries(columns).flatMap(([column, value]) => [`alarm${column}.${index}`, 'i', value]),
  ];
  const log = async (index: number) => [...(await probe.walk(`logDescription.${index}`)).values()];
  const trapsOf = (name: string) =>
    receiver.traps
      .filter(({ oid }) => named(`.${oid}`) === name)
      .map(({ varbinds }) => Object.fromEntries(Object.entries(varbinds).map(([oid, v]) => [named(`.${oid}`), v])));

  beforeAll(async () => {
    receiver = await startTrapReceiver();
    probe = await startProbe(['--read', '-', '--trap-to', receiver.address]);
    await probe.feed(at(0, FRAME));
  });
  afterAll(() => Promise.all([probe.stop(), receiver.stop()]));

  test('a delta alarm rises once, must fall before it rises again, and logs and notifies each time', async () => {
    await event(1, LOG_AND_TRAP);
    const limits = { RisingThreshold: 8, FallingThreshold: 3, RisingEventIndex: 1, FallingEventIndex: 1 };
    await probe.set(...alarmWords(1, 'etherStatsPkts.1', { SampleType: DELTA, StartupAlarm: 1, ...limits }));
    await intervals(1, 9, 5, 10, 2, 4, 1, 8);
    expect(await log(1)).toEqual([
      '"Alarm 1: etherStatsPkts.1 changed by 9 in 10 s, at or above the rising threshold of 8"',
      '"Alarm 1: etherStatsPkts.1 changed by 2 in 10 s, at or below the falling threshold of 3"',
      '"Alarm 1: etherStatsPkts.1 changed by 8 in 10 s, at or above the rising threshold of 8"',
    ]);
    expect([...(await probe.walk('logTime.1')).values()]).toEqual(['2000', '5000', '8000']);
    expect(await probe.get('eventLastTimeSent.1')).toBe('8000');

    await expect.poll(() => [trapsOf('risingAlarm').length, trapsOf('fallingAlarm').length]).toEqual([2, 1]);
    expect(trapsOf('fallingAlarm')[0]).toMatchObject({
      'alarmIndex.1': 'INTEGER: 1',
      'alarmVariable.1': 'OID: .1.3.6.1.2.1.16.1.1.1.5.1',
      'alarmSampleType.1': 'INTEGER: 2',
      'alarmValue.1': 'INTEGER: 2',
      'alarmFallingThreshold.1': 'INTEGER: 3',
    });
    expect(await probe.refusal('alarmRisingThreshold.1', 'i', 1)).toBe('inconsistentValue alarmRisingThreshold.1');
    await probe.set('alarmStatus.1', 'i', 4, 'eventStatus.1', 'i', 4);
    expect(await log(1)).toEqual([]);
  });

  test('the first sample fires only the start-up alarms that were asked for', async () => {
    await event(2, LOG);
    const events = { SampleType: ABSOLUTE, RisingEventIndex: 2, FallingEventIndex: 2 };
    for (const startup of [1, 2, 3]) {
      const above = { ...events, StartupAlarm: startup, RisingThreshold: 2, FallingThreshold: 0 };
      const below = { ...events, StartupAlarm: startup, RisingThreshold: 9, FallingThreshold: 2 };
      await probe.set(...alarmWords(10 + startup, 'hostControlTableSize.1', above));
      await probe.set(...alarmWords(20 + startup, 'hostControlTableSize.1', below));
    }
    await intervals(1, 1);
    expect((await log(2)).map((line) => /Alarm (\d+)/.exec(line)![1]).sort()).toEqual(['11', '13', '22', '23']);
  });

  test('only an integer that exists can be watched', async () => {
    expect(await probe.refusal(...alarmWords(30, 'sysDescr.0', {}))).toBe('wrongValue alarmVariable.30');
    expect(await probe.refusal(...alarmWords(30, 'etherStatsPkts.99', {}))).toBe('inconsistentValue alarmVariable.30');
    for (const [i, variable] of ['sysUpTime.0', 'ifHCInOctets.1', 'snmpInPkts.0', 'ifSpeed.1'].entries()) {
      await probe.set(...alarmWords(31 + i, variable, { SampleType: DELTA }));
    }
    await intervals(3);
    expect(await probe.get('alarmValue.31')).toBe('1000');
    // The frame at the interval's end counts after the sample is taken.
    expect(await probe.get('alarmValue.32')).toBe(`${2 * 64}`);
  });

  test('an alarm goes with its variable; a high-capacity alarm stays, and counts its failures', async () => {
    await event(4, LOG_AND_TRAP);
    await probe.set('etherStatsDataSource.5', 'o', 'ifIndex.1', 'etherStatsStatus.5', 'i', 1);
    await probe.set(...alarmWords(40, 'etherStatsPkts.5', {}));
    await probe.set(
      ...['hcAlarmVariable.40', 'o', 'etherStatsHighCapacityPkts.5', 'hcAlarmInterval.40', 'i', 10],
      ...['hcAlarmRisingThreshAbsValueLo.40', 'u', 4, 'hcAlarmRisingEventIndex.40', 'i', 4, 'hcAlarmStatus.40', 'i', 4],
    );
    await intervals(6);
    await expect
      .poll(() => trapsOf('hcRisingAlarm'))
      .toMatchObject([{ 'hcAlarmAbsValue.40': 'Counter64: 5', 'hcAlarmValueStatus.40': 'INTEGER: 2' }]);

    await probe.set('etherStatsStatus.5', 'i', 4);
    await intervals(1, 1);
    expect(await probe.get('alarmStatus.40')).toBeUndefined();
    const columns = ['Status', 'ValueStatus', 'ValueFailedAttempts'];
    expect(await Promise.all(columns.map((column) => probe.get(`hcAlarm${column}.40`)))).toEqual(['1', '1', '2']);
  });
});
