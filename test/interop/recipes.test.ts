import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readConfig } from '../../core/probe/config/read-config.ts';
import { sampleFrames } from '../../core/sample/index.ts';
import { run } from '../support/install.ts';
import { named, startProbe } from '../support/snmp.ts';
import { hasTools, REMORA, scratchFolder } from '../support/tools.ts';
import { startTrapReceiver } from '../support/trap-receiver.ts';

const blocksOf = (text: string, language: string) =>
  Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm')), ([, block]) => block);

test("the manual's config file is valid", () => {
  const path = join(scratchFolder(), 'remora.yaml');
  writeFileSync(path, blocksOf(readFileSync('docs/command-line.md', 'utf8'), 'yaml')[0], { mode: 0o600 });
  expect(readConfig(path)).toMatchObject({ warnings: [], config: { snmp: { users: [{ name: 'ops' }] } } });
});

describe.skipIf(!hasTools('snmpset', 'snmptrapd'))("the manual's snmpset recipes", () => {
  test('make rows that sample, rank, alarm and capture', async () => {
    const [probe, receiver] = await Promise.all([startProbe(), startTrapReceiver()]);
    onTestFinished(async () => void (await Promise.all([probe.stop(), receiver.stop()])));
    const section = readFileSync('docs/sharing.md', 'utf8').split('## Recipes')[1].split('\n## ')[0];
    const ownAddress = `7F000001${receiver.port.toString(16).padStart(4, '0')}`;
    const [setUp, ...recipes] = blocksOf(section.replace(/(?<=trapDestAddress\S* x )\w+/g, ownAddress), 'sh');
    const env = { ...process.env, PROBE: probe.address, COMMUNITY: 'writer' };
    const shell = async (script: string) => {
      const remora = `remora() { "${process.execPath}" "${REMORA}" "$@"; }`;
      const options = { env, cwd: scratchFolder(), maxBuffer: 1 << 24 };
      return (await run('sh', ['-ec', [remora, setUp, script].join('\n')], options)).stdout;
    };

    await shell(recipes.join(''));
    const untaggedArp = Buffer.alloc(60, 2).fill('0806', 12, 14, 'hex');
    await probe.feed([untaggedArp, ...[...sampleFrames()].filter(({ time }) => time < 65)]);
    const walks = await shell(
      recipes
        .join('')
        .match(/^rwalk .*/gm)!
        .join('\n'),
    );
    const rowsOf = (column: string) => walks.match(new RegExp(`::${column}\\.1001\\.\\d+ = .*`, 'g')) ?? [];
    expect(rowsOf('etherHistoryOctets').length).toBeGreaterThan(10);
    expect(rowsOf('hostTopNAddress')).toHaveLength(5);
    expect(rowsOf('logDescription')).not.toEqual([]);
    const etherTypes = rowsOf('captureBufferPacketData').map((row) => /: (?:\w\w ){12}(\w\w \w\w)/.exec(row)?.[1]);
    expect(new Set(etherTypes)).toEqual(new Set(['08 06']));
    await expect.poll(() => receiver.traps.map(({ oid }) => named(`.${oid}`))).toContain('risingAlarm');
  });
});
