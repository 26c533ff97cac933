import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { udpPeer } from '../support/datagrams.ts';
import { host, pcapBytes, pcapFile, udpFrame } from '../support/frames.ts';
import { run, snmpTools, startProbe } from '../support/snmp.ts';
import { hasTools, REMORA, scratchFolder } from '../support/tools.ts';

const frames = [1, 2, 3].map((n) => udpFrame({ from: host(n), to: host(9, 53) }, 'x'));

const probeCommand = (...words: string[]) =>
  run(process.execPath, [REMORA, 'probe', '--state-dir', scratchFolder(), ...words]);

async function running(...words: string[]) {
  const probe = await startProbe(words);
  onTestFinished(() => probe.stop());
  return probe;
}

const oneLine = (code: number, text: string) => ({
  code,
  stdout: '',
  stderr: expect.toSatisfy((message: string) => message.includes(text) && /^remora: .*\n$/.test(message), text),
});

describe.skipIf(!hasTools('snmpget'))('remora probe', () => {
  test('prints its two lines, serves after the end of a file, and ends well on SIGINT', async () => {
    const probe = await running('--read', pcapFile(frames), '--web', '0');
    await probe.line('end');
    expect(await probe.get('etherStatsPkts.1')).toBe('3');
    expect((await fetch(/web=(\S+)/.exec(probe.output.stdout)![1])).status).toBe(200);
    await probe.stop('SIGINT');
    expect(probe.output).toEqual({
      stdout: expect.stringMatching(/^ready snmp=udp:\/\/127\.0\.0\.1:[1-9]\d* web=http:\/\/\S+\nend frames=3\n$/),
      stderr: '',
    });
    expect(probe.process.exitCode).toBe(0);
  });

  test('is ready before stdin has a byte, keeps what came before a cut, and outlives the reader of its lines', async () => {
    const probe = await running('--read', '-');
    expect(await probe.get('etherStatsPkts.1')).toBe('0');
    probe.process.stdout.destroy();
    probe.process.stdin.end(pcapBytes(frames).subarray(0, -5));
    await expect.poll(() => probe.output.stderr).toMatch(/^remora: warning: .*kept the 2 frames/);
    expect(await probe.get('etherStatsPkts.1')).toBe('2');
    await probe.stop('SIGTERM');
    expect(probe.process.exitCode).toBe(0);
  });

  test('fails when stdin is no capture', async () => {
    const probe = await running('--read', '-');
    probe.process.stdin.end('12:00:01.000000 IP 10.0.0.1.53 > 10.0.0.2.53: UDP, length 1\n');
    await expect.poll(() => probe.process.exitCode).toBe(1);
    await expect.poll(() => probe.output.stderr).toContain('not a capture');
  });

  test('a second --snmp replaces the first, and says so', async () => {
    const { stdout, stderr } = await probeCommand('--read', '-', '--snmp', '1161', '--snmp', '1162', '--check');
    expect(JSON.parse(stdout).snmp.listen).toEqual(['127.0.0.1:1162']);
    expect(stderr).toContain('only the last --snmp counts');
  });

  test('takes its input, users and names from the config file, and --check hides the secrets', async () => {
    const path = join(scratchFolder(), 'remora.yaml');
    const user = '{name: ops, authPassword: "auth: secret", privacy: none}';
    const text = `capture:\n  read: ${pcapFile(frames)}\nsnmp:\n  users: ${user}\nsystem:\n  location: rack 4\n`;
    writeFileSync(path, `\ufeff${text.replaceAll('\n', '\r\n')}`, { encoding: 'utf16le', mode: 0o600 });
    const [probe, checked] = await Promise.all([
      running('--config', path),
      probeCommand('--config', path, '--community', 'secret', '--check'),
    ]);
    expect(await probe.line('end')).toBe('end frames=3');
    const ops = snmpTools(probe.address, ['-v3', '-lauthNoPriv', '-uops', '-aSHA-256', '-Aauth: secret']);
    expect(await ops.get('sysLocation.0')).toBe('"rack 4"');
    expect(JSON.parse(checked.stdout).snmp).toMatchObject({ listen: ['127.0.0.1:1161'], users: [{ name: 'ops' }] });
    expect(checked.stdout).not.toContain('secret');
  });
});

test('a port in use is a failure, for SNMP and for the pages', async () => {
  const [udp, tcp] = [await udpPeer(), createServer().listen(0, '127.0.0.1')];
  onTestFinished(() => void (udp.close(), tcp.close()));
  if (!tcp.listening) await once(tcp, 'listening');
  const { port } = tcp.address() as { port: number };
  expect(await probeCommand('-r', '-', '--community', 'c', '--snmp', udp.address)).toEqual(
    oneLine(1, `${udp.address}: the port is in use`),
  );
  expect(await probeCommand('-r', '-', '--web', String(port))).toEqual(oneLine(1, 'in use'));
});

test.each([
  [2, '', '--interface NAME or --read FILE'],
  [2, '-r - --snmp 127.0.0.1:0', 'no default community'],
  [2, '-r - --v3-user ops:md5:auth-pass:aes:priv-pass', 'AUTH must be one of sha'],
  [2, '-r - --trap-to 127.0.0.1:0', '--trap-to must be a host and a port'],
  [1, '-r missing.pcap', 'missing.pcap: no such file'],
  [1, '-i no-such-link0 --community c --snmp 0', 'no interface named no-such-link0'],
  [1, '-r - --state-dir package.json', 'it is a file'],
])('exits with %i and one line for "%s"', async (code, words, text) => {
  expect(await probeCommand(...words.split(' ').filter(Boolean))).toEqual(oneLine(code, text));
});

test('--help is a success, and flags that exclude each other are wrong usage', async () => {
  expect(await probeCommand('--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('Examples:') });
  expect(await probeCommand('-r', '-', '-i', 'eth0')).toMatchObject({ code: 2, stdout: '' });
});
