import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { withFlags } from '../../../core/cli/probe/flags.ts';
import { parseConfig, readConfig } from '../../../core/probe/config/read-config.ts';
import { scratchFolder } from '../../support/tools.ts';

vi.mock('node:os', { spy: true });

const TEXT = `# The probe in Zürich
system:
  location: Zürich €
snmp:
  communities:
    - 007
    - name: no
      access: Write
`;

function fileWith(content: string | Uint8Array, mode = 0o600): string {
  const path = join(scratchFolder(), 'remora.yaml');
  writeFileSync(path, content, { mode });
  return path;
}

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const utf32 = (text: string) => Buffer.from(Uint32Array.from(text, (letter) => letter.codePointAt(0)!).buffer);
const windows1252 = (text: string) => Buffer.from(text.replace('€', '\x80'), 'latin1');

describe('a file as editors save it', () => {
  const read = (content: string | Uint8Array) => {
    const { config, warnings } = readConfig(fileWith(content));
    expect(config.system.location).toBe('Zürich €');
    expect(config.snmp.communities).toEqual([
      { name: '007', access: 'read' },
      { name: 'no', access: 'write' },
    ]);
    return warnings;
  };

  test.each<[string, string | Uint8Array]>([
    ['UTF-8', TEXT],
    ['a byte-order mark and CRLF', `\ufeff${TEXT.replaceAll('\n', '\r\n')}`],
    ['CR alone', TEXT.replaceAll('\n', '\r')],
    ['UTF-16LE', utf16(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`)],
    ['UTF-16BE without a mark', utf16(TEXT).swap16()],
    ['UTF-32', utf32(`\ufeff${TEXT}`)],
    ['no-break spaces', TEXT.replaceAll('  ', '\u00a0\u00a0').replaceAll(': ', ':\u00a0')],
    ['Ctrl-Z and zeros at the end', `${TEXT}\x1a\0\0`],
    ['UTF-8 with a comment in Windows-1252', Buffer.concat([Buffer.from(TEXT), windows1252('# für später\n')])],
  ])('%s', (_, content) => expect(read(content)).toEqual([]));

  test('Windows-1252 is a guess, and says so', () => {
    expect(read(windows1252(TEXT))).toEqual([expect.stringContaining('line 3 was read as Windows-1252')]);
  });
});

test.each([
  ['snmp:\n  comunities: a', 'line 2: snmp.comunities is not a known key; the nearest is communities'],
  ['snmp:\n  users:\n    - name: a', 'line 3: snmp.users[0].authPassword is missing'],
  ['web:\n  port: 70000', 'line 2: web.port must be a whole number from 0 to 65535'],
  ['web: 80', 'line 1: web must be a group of keys'],
  ['capture:\n  promiscuous: maybe', 'line 2: capture.promiscuous must be true or false'],
  ['capture:\n  linkSpeeds:\n    eth0: 100', 'line 3: capture.linkSpeeds.eth0 must be a speed'],
  ['snmp:\n  targets: {address: a, version: 1, type: inform}', 'line 2: snmp.targets[0].type must be trap'],
  ['version: 2\nfuture: x', 'line 1: version is for a newer Remora'],
  ['web:\n\tport: 1', 'line 2: indent with spaces'],
  ['stateDir: a\nstateDir: b', 'line 2: stateDir is given twice'],
  ['stateDir: "C:\\probe\\state"', 'line 1: a value with a backslash belongs in single quotes'],
  ['snmp:\n  communities: “secret”', 'line 2: the value is in curly quotes'],
  ['snmp:\n  communities: *secret', 'line 2: a value that starts with * must be in quotes'],
  ['snmp:\n  users: {name: a, authPassword: secret}', 'line 2: snmp.users[0].authPassword needs at least 8'],
  ['```yaml\nweb:\n  port: 1\n```', 'line 1: remove the ``` lines'],
])('%j is refused with "%s", and without its secret', (text, message) => {
  expect(() => parseConfig(text, 'remora.yaml')).toThrow(`remora.yaml, ${message}`);
  expect(() => parseConfig(text, 'remora.yaml')).not.toThrow('secret');
});

test('an empty file and keys without entries are the defaults', () => {
  expect(parseConfig('snmp:\n  users:\n  # - name: ops\nweb:\n', '')).toEqual(parseConfig('', ''));
});

test("paths are relative to the file's folder", () => {
  const path = fileWith('stateDir: state\ncapture:\n  read: a.pcap');
  const { stateDir, capture } = readConfig(path).config;
  expect([stateDir, capture.read]).toEqual(['state', 'a.pcap'].map((name) => join(dirname(path), name)));
});

test('~ is the home folder, and a user who has none is told so', () => {
  const path = fileWith('stateDir: ~/state');
  expect(readConfig(path).config.stateDir).toBe(join(homedir(), 'state'));
  vi.mocked(homedir).mockImplementationOnce(() => {
    throw new Error('uv_os_homedir returned ENOENT');
  });
  expect(() => readConfig(path)).toThrow(`${path} has a path that starts with ~, but this user has no home folder`);
});

test('a file that cannot be read is named with the cause', () => {
  const path = join(scratchFolder(), 'remora.yaml');
  expect(() => readConfig(path)).toThrow(`${path}: there is no such file`);
  mkdirSync(path);
  expect(() => readConfig(path)).toThrow('it is a folder');
  expect(() => readConfig(fileWith('#'.repeat(2 ** 20 + 1)))).toThrow('larger than 1 MiB');
});

test.skipIf(process.platform === 'win32')('credentials that all users can read get a warning', () => {
  expect(readConfig(fileWith(TEXT, 0o644)).warnings).toEqual([expect.stringContaining('chmod 600')]);
  expect(readConfig(fileWith('web: {port: 0}', 0o644)).warnings).toEqual([]);
});

test('a flag replaces its own key and no other', () => {
  const config = parseConfig(`${TEXT}capture: {interfaces: eth0, snapLength: 200}`, '');
  expect(withFlags(config, { read: 'a.pcap', community: ['flag'] })).toMatchObject({
    capture: { interfaces: [], read: 'a.pcap', snapLength: 200 },
    snmp: { listen: ['127.0.0.1:1161'], communities: [{ name: 'flag' }, { name: 'no', access: 'write' }] },
  });
});
