import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { objectsOf } from '../../core/rmon/smi/catalog.ts';
import { MODULES } from '../../mibs/index.ts';
import { hasShared, hasTools, REMORA, scratchFolder, sharedPath } from '../support/tools.ts';

const folder = join(scratchFolder(), 'new folder');
const writeModules = (to: string) => spawnSync(process.execPath, [REMORA, 'mibs', to], { encoding: 'utf8' });

function smiTool(tool: string, path: string, ...words: string[]) {
  const env = { ...process.env, SMIPATH: path };
  return spawnSync(tool, words, { env, encoding: 'utf8', maxBuffer: 1 << 26 });
}

/** libsmi's reading of each definition, by name, without the prose. */
function definitions(path: string, module: string): Map<string, string> {
  const xml = smiTool('smidump', path, '-k', '-f', 'xml', join(path, `${module}.txt`))
    .stdout.replace(/<(description|reference)>[^]*?<\/\1>/g, '')
    .replace(/\s+/g, ' ')
    // RFC 3273 adds these values to RMON-MIB's hostTopNRateBase in its text only.
    .replace(/<namednumber name="hostTopNHC[^>]*> /g, '')
    // Strings in an index that have no size in the standard are written with one of 0 to 128.
    .replace(
      /<typedef basetype="OctetString"> (?:<parent (.{1,50})\/> )?<range min="0" max="128"\/> <\/typedef>/g,
      (_, parent = 'module="" name="OctetString"') => `<type ${parent}/>`,
    );
  const pattern =
    /<(typedef|scalar|column|notification) name="([^"]+)".*?<\/\1>|<(?:node|table) name="([^"]+)" oid="[^"]+"|<row name="([^"]+)".*?<\/linkage>/g;
  return new Map([...xml.matchAll(pattern)].map((match) => [match[2] ?? match[3] ?? match[4], match[0]]));
}

beforeAll(() => expect(writeModules(folder).status).toBe(0));

test('replaces its own files and no others', () => {
  expect(writeModules(folder).status).toBe(0);
  const other = scratchFolder();
  writeFileSync(join(other, 'IF-MIB.txt'), 'the real one');
  expect(writeModules(other)).toMatchObject({ status: 1, stderr: expect.stringContaining('IF-MIB.txt is not') });
  expect(readdirSync(other)).toEqual(['IF-MIB.txt']);
  expect(readFileSync(join(other, 'IF-MIB.txt'), 'utf8')).toBe('the real one');
});

describe.skipIf(!hasTools('smilint', 'smidump', 'snmptranslate'))('the written modules', () => {
  test('pass smilint', () => {
    // libsmi can't lint the module that defines its own base types, the IETF's text of it included.
    const files = readdirSync(folder).filter((name) => name !== 'SNMPv2-SMI.txt');
    const findings = files.flatMap((name) => smiTool('smilint', folder, '-l3', join(folder, name)).stderr.split('\n'));
    // It also remarks on every index that is an OID, which the standards chose.
    expect(findings.filter((line) => line && !line.endsWith('should but cannot have a size restriction'))).toEqual([]);
    expect(files.length).toBeGreaterThan(MODULES.length);
  });

  test("give net-snmp's tools every name, without a complaint", () => {
    const named = MODULES.flatMap((module) => [...objectsOf(module), ...Object.values(module.notifications)]);
    const words = ['-M', folder, '-m', 'ALL', '-On', ...named.map(({ module, name }) => `${module}::${name}`)];
    execFileSync('snmptranslate', ['-M', folder, '-m', 'ALL', '.1.3'], { stdio: 'ignore' });
    const { stdout, stderr } = spawnSync('snmptranslate', words, { encoding: 'utf8' });
    expect(stderr).toBe('');
    expect(stdout.trim().split(/\s+/)).toEqual(named.map(({ oid }) => `.${oid.join('.')}`));
  });

  describe.skipIf(!hasShared('mibs'))("agree with the IETF's", () => {
    const published = hasShared('mibs') ? readdirSync(sharedPath('mibs')) : [];
    const names = [...MODULES.map(({ name }) => name), 'SNMPv2-TC', 'HCNUM-TC', 'DIFFSERV-DSCP-TC'];

    test.each(names.filter((name) => published.includes(`${name}.txt`)))('%s', (module) => {
      const theirs = definitions(sharedPath('mibs'), module);
      const ours = [...definitions(folder, module)].filter(([name]) => !name.startsWith('remora'));
      expect(ours.length).toBeGreaterThan(0);
      for (const [name, definition] of ours) expect.soft(definition).toBe(theirs.get(name));
    });
  });
});
