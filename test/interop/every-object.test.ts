import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { isReadable } from '../../core/mib/writer.ts';
import { sampleFrames } from '../../core/sample/index.ts';
import { objectsOf } from '../../core/smi/catalog.ts';
import { MODULES } from '../../mibs/index.ts';
import type { MibObject } from '../../mibs/module.ts';
import { apmFrames } from '../support/apm-rows.ts';
import { EVERY_ROW } from '../support/every-row.ts';
import { inOrder } from '../support/exchanges.ts';
import { type RunningProbe, startProbe } from '../support/snmp.ts';
import { hasShared, hasTools, sharedPath } from '../support/tools.ts';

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
const FAMILY = MODULES.filter(({ name }) => !/^(SNMP|IF-)/.test(name));

/** Token Ring, serial lines and firmware download. */
const LEFT_OUT = /^(tokenRing|ringStation|sourceRouting|serial|probeDownload)/;
/** Rows here take two live interfaces, which port-copy.test.ts has. */
const LIVE_ONLY = /^portCopy/;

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

describe.skipIf(!hasTools('snmpset', 'snmpgetnext'))('the agent serves every object, with its type', () => {
  let probe: RunningProbe;

  beforeAll(async () => {
    probe = await startProbe();
    for (const words of EVERY_ROW) await probe.set(...words);
    await probe.feed(inOrder([...sampleFrames()], apmFrames(200)));
  });
  afterAll(() => probe.stop());

  /** The type of each object's first instance, or undefined where it has none. */
  async function typesOf(objects: MibObject[]) {
    const types: Record<string, string | undefined> = {};
    for (let start = 0; start < objects.length; start += 20) {
      const some = objects.slice(start, start + 20);
      const oids = some.map(({ oid }) => `.${oid.join('.')}`);
      const { stdout } = await probe.tool('snmpgetnext', ['-Ox'], ...oids);
      const answers = [...stdout.matchAll(/^(\.\S+) = (?:Hex-)?(\w+|"")/gm)];
      some.forEach(({ name }, i) => {
        const [, oid, type] = answers[i];
        types[name] = oid.startsWith(`${oids[i]}.`) ? type.replace('""', 'STRING') : undefined;
      });
    }
    return types;
  }

  test.each(FAMILY)('$name', async (module) => {
    const objects = objectsOf(module).filter(
      (object) => isReadable(object) && !LEFT_OUT.test(object.name) && !LIVE_ONLY.test(object.name),
    );
    const expected = objects.map(({ name, syntax }) => [name, AS_NET_SNMP_PRINTS[syntax.base]]);
    expect(await typesOf(objects)).toEqual(Object.fromEntries(expected));
  });
});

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
