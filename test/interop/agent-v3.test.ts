import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { record, udpPeer } from '../support/datagrams.ts';
import { numeric, type RunningProbe, snmpTools, startProbe } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';

const AUTH = { sha: 'SHA', sha224: 'SHA-224', sha256: 'SHA-256', sha384: 'SHA-384', sha512: 'SHA-512' };
const PRIVACY = { aes: 'AES', aes256: 'AES-256' };
const SUITES = Object.keys(AUTH).flatMap((auth) => Object.keys(PRIVACY).map((privacy) => [auth, privacy]));
const USERS = [
  ...SUITES.map(([auth, privacy]) => `${auth}-${privacy}:${auth}:auth-päss:${privacy}:priv-pass`),
  'ops:SHA-256:auth-päss:AES:priv-pass:write',
  'plain:sha256:auth-päss:none',
];
const WORDS = ['--read', '-', ...USERS.flatMap((user) => ['--v3-user', user])];
/** A later flag replaces an earlier one. */
const OPS = '-v3 -l authPriv -u ops -a SHA-256 -A auth-päss -x AES -X priv-pass'.split(' ');

describe.skipIf(!hasTools('snmpget', 'snmpset', 'snmpbulkget'))('SNMPv3', () => {
  let probe: RunningProbe;
  const asOps = (...flags: string[]) => snmpTools(probe.address, [...OPS, ...flags]);
  const engineId = async () => `0x${(await probe.get('snmpEngineID.0'))!.replace(/\W/g, '')}`;

  async function counted(counter: string, ...flags: string[]) {
    const before = Number(await probe.get(`${counter}.0`));
    const result = await asOps(...flags).tool('snmpget', [], numeric('sysDescr.0'));
    return { ...result, growth: Number(await probe.get(`${counter}.0`)) - before };
  }

  beforeAll(async () => void (probe = await startProbe(WORDS)));
  afterAll(() => probe.stop());

  test.each(SUITES)('reads with %s and %s', async (auth, privacy) => {
    const tools = asOps('-u', `${auth}-${privacy}`, '-a', AUTH[auth], '-x', PRIVACY[privacy]);
    expect(await tools.walk('sysORDescr')).toEqual(await probe.walk('sysORDescr'));
  });

  test('only a user with write access writes', async () => {
    await asOps().set('sysLocation.0', 's', 'rack 4');
    expect(await asOps('-u', 'sha256-aes').refusal('sysLocation.0', 's', 'x')).toBe('noAccess sysLocation.0');
    expect(await asOps('-u', 'plain', '-l', 'authNoPriv').get('sysLocation.0')).toBe('"rack 4"');
  });

  test.each(['noAuthNoPriv', 'authNoPriv'])('a user with privacy gets nothing at %s', async (level) => {
    const { stdout, stderr } = await asOps('-l', level).tool('snmpget', [], numeric('sysDescr.0'));
    expect([stdout, stderr]).toEqual(['', expect.stringContaining('authorizationError')]);
    expect(await asOps('-l', level).refusal('sysContact.0', 's', 'x')).toMatch(/^authorizationError/);
  });

  test.each([
    ['usmStatsUnknownUserNames', 'Unknown user name', ['-u', 'nobody']],
    ['usmStatsWrongDigests', 'Authentication failure', ['-A', 'wrong-pass']],
    ['usmStatsWrongDigests', 'Authentication failure', ['-a', 'SHA']],
    ['usmStatsUnsupportedSecLevels', 'Unsupported security level', ['-u', 'plain']],
    ['usmStatsDecryptionErrors', 'Decryption error', ['-X', 'wrong-pass']],
    ['snmpUnknownPDUHandlers', 'Bad version', ['-E', '0x8000000001020304']],
  ])('reports and counts %s', async (counter, message, flags) => {
    expect(await counted(counter, ...flags)).toMatchObject({
      stdout: '',
      stderr: expect.stringContaining(message),
      growth: 1,
    });
  });

  test('discovery is counted, and there is no context but the default one', async () => {
    expect(await counted('usmStatsUnknownEngineIDs')).toMatchObject({ code: 0, growth: 1 });
    expect(await counted('snmpInPkts', '-n', 'other')).toMatchObject({
      stdout: '',
      stderr: expect.stringMatching(/context/i),
    });
  });

  test('a time outside the window gets a report that lets the manager catch up', async () => {
    // Told the engine ID, net-snmp skips discovery and starts at time 0. It only trusts an authenticated report.
    expect(await counted('usmStatsNotInTimeWindows', '-e', await engineId(), '-r1')).toMatchObject({
      code: 0,
      growth: 1,
    });
  });

  test("answers fit the manager's message size: GETBULK is cut, and GET is tooBig", async () => {
    const small = [...OPS, '--sendMessageMaxSize=600'];
    const { answer } = await record(probe.address, (via) =>
      snmpTools(via, small).tool('snmpbulkget', ['-Cr500'], '.1.3'),
    );
    expect(answer.length).toSatisfy((size: number) => size > 500 && size <= 600);
    const descriptions = Array(12).fill(numeric('sysDescr.0'));
    expect((await snmpTools(probe.address, small).tool('snmpget', [], ...descriptions)).stderr).toContain('tooBig');
  });

  test('the engine ID lasts, boots go up, and so a recorded SET is of no use after a restart', async () => {
    const peer = await udpPeer();
    onTestFinished(peer.close);
    const id = await engineId();
    const { request } = await record(probe.address, (via) => snmpTools(via, OPS).set('sysName.0', 's', 'recorded'));
    expect(await probe.get('sysName.0')).toBe('"recorded"');
    await probe.set('sysName.0', 's', 'later');

    await probe.stop('SIGKILL');
    probe = await startProbe(WORDS, probe.stateDir);
    expect([await engineId(), await probe.get('snmpEngineBoots.0')]).toEqual([id, '2']);
    await peer.ask(request, probe.address);
    expect([await probe.get('sysName.0'), await probe.get('usmStatsNotInTimeWindows.0')]).toEqual(['"later"', '1']);
  });
});
