import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { isReadable } from '../../core/rmon/mib/writer.ts';
import { sampleFrames } from '../../core/sample/index.ts';
import { objectsOf } from '../../core/rmon/smi/catalog.ts';
import { MODULES } from '../../mibs/index.ts';
import type { MibObject } from '../../mibs/module.ts';
import { apmFrames } from '../support/apm-rows.ts';
import { startApp } from '../support/app.ts';
import { EVERY_ROW } from '../support/every-row.ts';
import { inOrder } from '../support/exchanges.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { numeric, type RunningProbe, startProbe } from '../support/snmp.ts';
import { hasShared, hasTools, REMORA, sharedPath } from '../support/tools.ts';

const PUBLISHED = [
  'RMON-MIB',
  'RMON2-MIB',
  'HC-RMON-MIB',
  'HC-ALARM-MIB',
  'SMON-MIB',
  'DSMON-MIB',
  'INTERFACETOPN-MIB',
  'APM-MIB',
];
const FAMILY = MODULES.filter(({ name }) => !/^(SNMP|IF-|IP-)/.test(name));

/** Token Ring, serial lines and firmware download. */
const LEFT_OUT = /^(tokenRing|ringStation|sourceRouting|serial|probeDownload)/;
/** Rows here take two live interfaces. */
const LIVE_ONLY = /^portCopy/;
const CREATE_AND_GO = '4';

const AS_NET_SNMP_PRINTS = {
  Integer32: 'INTEGER',
  Unsigned32: 'Gauge32',
  Gauge32: 'Gauge32',
  Counter32: 'Counter32',
  Counter64: 'Counter64',
  TimeTicks: 'Timeticks',
  OctetString: 'STRING',
  Bits: 'STRING',
  IpAddress: 'IpAddress',
  ObjectIdentifier: 'OID',
};

/** Each readable object has a first instance, of its type. */
async function expectServed(objects: MibObject[], getNext: (oids: string[]) => Promise<string>) {
  const readable = objects.filter(isReadable);
  const types: Record<string, string | undefined> = {};
  for (let start = 0; start < readable.length; start += 20) {
    const some = readable.slice(start, start + 20);
    const oids = some.map(({ oid }) => `.${oid.join('.')}`);
    const answers = [...(await getNext(oids)).matchAll(/^(\.\S+) = (?:Hex-)?(\w+|"")/gm)];
    some.forEach(({ name }, i) => {
      const [, oid, type] = answers[i];
      types[name] = oid.startsWith(`${oids[i]}.`) ? type.replace('""', 'STRING') : undefined;
    });
  }
  expect(types).toEqual(
    Object.fromEntries(readable.map(({ name, syntax }) => [name, AS_NET_SNMP_PRINTS[syntax.base]])),
  );
}

describe.skipIf(!hasTools('snmpset', 'snmpgetnext'))('the agent serves every object, with its type', () => {
  let probe: RunningProbe;

  beforeAll(async () => {
    probe = await startProbe();
    for (const words of EVERY_ROW) await probe.set(...words);
    await probe.feed(inOrder([...sampleFrames()], apmFrames(200)));
  });
  afterAll(() => probe.stop());

  test.each(FAMILY)('$name', async (module) => {
    const objects = objectsOf(module).filter(({ name }) => !LEFT_OUT.test(name) && !LIVE_ONLY.test(name));
    await expectServed(objects, async (oids) => (await probe.tool('snmpgetnext', ['-Ox'], ...oids)).stdout);
  });
});

test.skipIf(!hasNamespaces() || !hasTools('snmpset', 'snmpgetnext'))(
  'a probe on two interfaces serves every object of portCopyTable, with its type',
  async () => {
    const network = new Network('in0', 'out0');
    onTestFinished(() => network.close());
    const words = ['probe', '-i', 'in0', '-i', 'out0', '--allow-port-copy', '--snmp', '127.0.0.1:0'];
    const command = network.probe.command(process.execPath, [REMORA]).flat();
    const app = await startApp([...words, '--write-community', 'writer'], { command });
    onTestFinished(() => app.stop());
    const snmp = (tool: string, output: string, ...rest: string[]) =>
      network.probe.run(tool, '-m', '', '-v2c', '-c', 'writer', '-t10', output, app.snmp!, ...rest);

    const sources = await snmp('snmpbulkwalk', '-Oqv', numeric('dataSourceCapsIfIndex'));
    const row = sources.trim().split('\n').join('.');
    await snmp('snmpset', '-On', numeric(`portCopyStatus.${row}`), 'i', CREATE_AND_GO);
    const objects = FAMILY.flatMap(objectsOf).filter(({ name }) => LIVE_ONLY.test(name));
    await expectServed(objects, (oids) => snmp('snmpgetnext', '-Onx', ...oids));
  },
  120_000,
);

// mibs.test.ts shows that what `mibs/` has agrees with the IETF's modules; this shows that it lacks nothing.
describe.skipIf(!hasTools('smidump') || !hasShared('mibs'))("mibs/ has every object of the IETF's", () => {
  test.each(PUBLISHED)('%s', (name) => {
    const env = { ...process.env, SMIPATH: sharedPath('mibs') };
    const words = ['-k', '-f', 'identifiers', sharedPath('mibs', `${name}.txt`)];
    const listing = execFileSync('smidump', words, { env, encoding: 'utf8', stdio: 'pipe' });
    const theirs = [...listing.matchAll(/^\S+ +(\w+) +(?:scalar|column) /gm)].map(([, object]) => object);
    const ours = objectsOf(MODULES.find((module) => module.name === name)!).map((object) => object.name);
    const kept = (names: string[]) => names.filter((object) => !LEFT_OUT.test(object)).sort();
    expect(theirs.length).toBeGreaterThan(10);
    expect(kept(ours)).toEqual(kept(theirs));
  });
});
