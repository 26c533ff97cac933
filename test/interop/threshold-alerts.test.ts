import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parseConfig } from '../../core/probe/config/read-config.ts';
import { at, DEFAULT_START, host, udpFrame } from '../support/frames.ts';
import { named, numeric, startProbe } from '../support/snmp.ts';
import { hasTools, scratchFolder } from '../support/tools.ts';
import { startTrapReceiver } from '../support/trap-receiver.ts';

const CONFIG = `
thresholds:
  - counter: etherStatsPkts
    threshold: 3
    description: Busy link
  - counter: hostControlTableSize
    threshold: 1
    sampleType: absolute
    trap: false
  - counter: ifOutErrors
    threshold: off
`;
const [PACKETS, HOSTS] = ['1.26', '1.64'];
const QUARTER = { start: DEFAULT_START - (DEFAULT_START % 900) };
const burst = (time: number, count: number) => at(time, Array(count).fill(udpFrame({ from: host(1), to: host(2) })));

test.each([
  ['counter: sysDescr\n  threshold: 1', 'line 2: thresholds[0].counter must be a counter of ifTable'],
  ['counter: ifInErrors\n  threshold: 2147483648', 'line 3: thresholds[0].threshold must be from 0 to 2147483647'],
  ['counter: ifInErrors', 'thresholds[0].threshold is missing'],
  ['counter: ifInErrors\n  treshold: 1', 'the nearest is threshold'],
])('the config file refuses %j', (entry, message) => {
  expect(() => parseConfig(`thresholds:\n- ${entry}`, 'probe.yaml')).toThrow(message);
});

describe.skipIf(!hasTools('snmpset', 'snmpbulkwalk', 'snmptrapd'))("with net-snmp's tools", () => {
  test('thresholds of the config file count and notify, and tcaTrapEnabler survives a kill', async () => {
    const config = join(scratchFolder(), 'probe.yaml');
    writeFileSync(config, CONFIG);
    const receiver = await startTrapReceiver();
    onTestFinished(receiver.stop);
    const words = ['--read', '-', '--config', config, '--trap-to', receiver.address];
    const crossings = () =>
      receiver.traps
        .filter(({ oid }) => named(`.${oid}`) === 'remoraThresholdCrossing')
        .map(({ varbinds }) =>
          Object.entries(varbinds)
            .slice(2)
            .map(([oid, value]) => `${named(`.${oid}`)} = ${value}`),
        );

    let probe = await startProbe(words);
    onTestFinished(() => probe.stop());
    expect(Object.fromEntries(await probe.walk('tcaThreshold'))).toEqual({
      'tcaThreshold.1.1': '100',
      'tcaThreshold.1.3': '1000',
      'tcaThreshold.1.4': '1000',
      'tcaThreshold.1.5': '0',
      [`tcaThreshold.${PACKETS}`]: '3',
      [`tcaThreshold.${HOSTS}`]: '1',
    });
    await probe.feed([...burst(0, 4), ...burst(100, 4)], QUARTER);
    await expect
      .poll(crossings)
      .toEqual([
        [
          `tcaObject.${PACKETS} = OID: ${numeric('etherStatsPkts.1')}`,
          `tcaObjectDesc.${PACKETS} = STRING: "Busy link"`,
          `tcaThreshold.${PACKETS} = INTEGER: 3`,
          `tcaTimeStamp.${PACKETS} = 500`,
        ],
      ]);
    expect([await probe.get(`tcaCounts.${PACKETS}`), await probe.get(`tcaCounts.${HOSTS}`)]).toEqual(['1', '1']);

    expect(await probe.refusal(`tcaThreshold.${PACKETS}`, 'i', 9)).toBe(`notWritable tcaThreshold.${PACKETS}`);
    expect(await probe.refusal('tcaTrapEnabler.1.1', 'i', 3)).toBe('wrongValue tcaTrapEnabler.1.1');
    expect(await probe.refusal('tcaTrapEnabler.1.2', 'i', 1)).toBe('noCreation tcaTrapEnabler.1.2');
    await probe.set(`tcaTrapEnabler.${PACKETS}`, 'i', 2, `tcaTrapEnabler.${HOSTS}`, 'i', 1);
    await probe.stop('SIGKILL');

    probe = await startProbe(words, probe.stateDir);
    await probe.feed([...burst(0, 4), ...burst(100, 4)], QUARTER);
    await expect
      .poll(() => crossings().map(([object]) => object.split(' ')[0]))
      .toEqual([`tcaObject.${PACKETS}`, `tcaObject.${HOSTS}`]);
    expect(await probe.get(`tcaCounts.${PACKETS}`)).toBe('1');
  });
});
