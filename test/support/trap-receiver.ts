import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Namespace } from './network.ts';
import { findTool, scratchFolder } from './tools.ts';

export interface Trap {
  /** As snmptrapd puts it, such as `TRAP2, SNMP v2c, community ops` or `INFORM, SNMP v3, user ops, context`. */
  security: string;
  /** For SNMPv1 only: the enterprise, the generic and the specific number, and the agent's address. */
  v1: string;
  /** By numeric OID without a leading dot. Values have their type in front, as in `INTEGER: 5`. */
  varbinds: Record<string, string>;
  /** The value of snmpTrapOID, without a leading dot. */
  oid: string | undefined;
}

export interface TrapReceiver {
  /** For `--trap-to`. */
  address: string;
  port: number;
  /** All that have arrived. Wait for one with `expect.poll`. */
  traps: Trap[];
  stop(): Promise<void>;
}

export async function freeUdpPort(host = '127.0.0.1'): Promise<number> {
  const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4').bind(0, host);
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

function parseTrap(line: string): Trap {
  const [, security, v1, list] = line.split('|');
  const pairs = [...list.matchAll(/\.([\d.]+) = ([^\t]*)/g)].map(([, oid, value]) => [oid, value.trim()]);
  const varbinds = Object.fromEntries(pairs);
  return { security: security.trim(), v1, varbinds, oid: varbinds['1.3.6.1.6.3.1.1.4.1.0']?.replace('OID: .', '') };
}

/** net-snmp's snmptrapd on loopback. It takes any community; `config` adds lines such as `createUser`. */
export async function startTrapReceiver(
  options: { host?: string; port?: number; config?: string[]; namespace?: Namespace } = {},
): Promise<TrapReceiver> {
  const { host = '127.0.0.1', port = await freeUdpPort(host), config = [], namespace } = options;
  const folder = scratchFolder();
  const file = join(folder, 'receiver.conf');
  writeFileSync(file, ['disableAuthorization yes', ...config, ''].join('\n'));
  const address = host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
  const transport = `${host.includes(':') ? 'udp6' : 'udp'}:${address}`;
  const words = [
    '-f',
    '-Lo',
    '-n',
    '-X',
    '-C',
    '-c',
    file,
    '-m',
    '',
    '-Ont',
    '-F',
    'trap|%P|%N %w %q %a|%v\\n',
    transport,
  ];
  const env = { ...process.env, SNMP_PERSISTENT_DIR: folder };
  const child = namespace?.spawn('snmptrapd', words, { env }) ?? spawn(findTool('snmptrapd')!, words, { env });
  const ended = once(child, 'close');
  const traps: Trap[] = [];
  await new Promise<void>((resolve, reject) => {
    let other = '';
    createInterface({ input: child.stdout! }).on('line', (line) => {
      if (line.startsWith('trap|')) traps.push(parseTrap(line));
      else if (line.startsWith('NET-SNMP version')) resolve();
      else other += `${line}\n`;
    });
    ended.then(() => reject(new Error(`snmptrapd ended: ${other}`)), reject);
  });
  return { address, port, traps, stop: async () => void (child.kill(), await ended) };
}
