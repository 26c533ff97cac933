import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { compareOids } from '../../core/rmon/mib/oid.ts';
import { writeSample } from '../../core/sample/index.ts';
import { writeModules } from '../../core/rmon/smi/write-modules.ts';
import { run, type RunningProbe, startProbe } from '../support/snmp.ts';
import { hasShared, hasTools, scratchFolder, sharedPath } from '../support/tools.ts';

describe.skipIf(!hasTools('snmpbulkwalk'))('a walk of everything, after the sample', () => {
  let probe: RunningProbe;

  beforeAll(async () => {
    const sample = join(scratchFolder(), 'sample.pcap');
    await writeSample(sample);
    probe = await startProbe(['--read', sample]);
    await probe.line('end');
  });
  afterAll(() => probe.stop());

  async function expectSoundWalk(modules: string): Promise<void> {
    const words = ['-M', modules, '-m', 'ALL', '-v2c', '-c', 'writer', '-t10', '-Cr100', '-On', probe.address, '.1'];
    const { code, stdout, stderr } = await run('snmpbulkwalk', words);
    expect([code, stderr]).toEqual([0, '']);
    const lines = stdout.trimEnd().split('\n');
    expect(lines.pop()).toContain('past the end of the MIB tree');
    expect(lines.filter((line) => line.includes('Wrong Type')).slice(0, 10)).toEqual([]);
    const oids = lines.flatMap((line) => /^\.(\S+) = /.exec(line)?.[1] ?? []).map((oid) => oid.split('.').map(Number));
    expect(oids.length).toBeGreaterThan(10_000);
    expect(oids.find((oid, i) => i > 0 && compareOids(oids[i - 1], oid) >= 0)).toBeUndefined();
  }

  test.skipIf(!hasShared('mibs'))("ends, always increases, and has the types of the IETF's modules", () =>
    expectSoundWalk(sharedPath('mibs')),
  );

  test('has the types of the modules that `remora mibs` writes', () => {
    const folder = scratchFolder();
    writeModules(folder);
    return expectSoundWalk(folder);
  });
});
