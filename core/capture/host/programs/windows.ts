import { koffi } from '../../native.ts';
import { endOf, type Pace, type Ports, type Program, type Socket, type SocketSystem } from './socket.ts';
import { WindowsProcesses } from './windows-processes.ts';

const [AF_INET, AF_INET6] = [2, 23];
/** TCP_TABLE_OWNER_PID_ALL and UDP_TABLE_OWNER_PID. */
const TABLE_CLASSES = { tcp: 5, udp: 1 } as const;
const ERROR_INSUFFICIENT_BUFFER = 122;

interface Layout {
  readonly transport: Socket['transport'];
  readonly family: number;
  readonly length: number;
  /** The offsets of an address and of its port. */
  readonly local: readonly [number, number];
  readonly remote?: readonly [number, number];
}

/** `MIB_TCPROW_OWNER_PID` and its three siblings. Each ends with the process id. */
const LAYOUTS: readonly Layout[] = [
  { transport: 'tcp', family: AF_INET, length: 24, local: [4, 8], remote: [12, 16] },
  { transport: 'tcp', family: AF_INET6, length: 56, local: [0, 20], remote: [24, 44] },
  { transport: 'udp', family: AF_INET, length: 12, local: [0, 4] },
  { transport: 'udp', family: AF_INET6, length: 28, local: [0, 20] },
];

function parseRow(row: Buffer, { transport, family, length, local, remote }: Layout): Socket {
  const end = ([address, port]: Layout['local']): Socket['local'] =>
    endOf(row.subarray(address, address + (family === AF_INET ? 4 : 16)), row.readUInt16BE(port));
  return { transport, local: end(local), remote: remote && end(remote), holder: row.readUInt32LE(length - 4) };
}

/** IP Helper's tables, as `netstat -o` shows them to any user. */
export class WindowsSockets implements SocketSystem {
  private readonly library = koffi().load('iphlpapi.dll');
  private readonly getTable = {
    tcp: this.library.func('uint32_t __stdcall GetExtendedTcpTable(void *, void *, int, uint32_t, int, uint32_t)'),
    udp: this.library.func('uint32_t __stdcall GetExtendedUdpTable(void *, void *, int, uint32_t, int, uint32_t)'),
  };
  private readonly processes = new WindowsProcesses();
  private table = Buffer.alloc(16 * 1024);

  async sockets(ports: Ports, pace: Pace): Promise<Socket[]> {
    const sockets: Socket[] = [];
    for (const layout of LAYOUTS) {
      const wanted = ports[layout.transport];
      const count = wanted.size > 0 ? this.read(layout) : 0;
      for (let i = 0, at = 4; i < count; i++, at += layout.length) {
        if (wanted.has(this.table.readUInt16BE(at + layout.local[1])))
          sockets.push(parseRow(this.table.subarray(at), layout));
      }
      await pace.breathe();
    }
    return sockets;
  }

  programs(pids: ReadonlySet<number>, pace: Pace): Promise<Map<number, Program>> {
    return this.processes.describe(pids, pace);
  }

  /** How many rows the table has. */
  private read({ transport, family }: Layout): number {
    for (;;) {
      const size = Uint32Array.of(this.table.length);
      const status: number = this.getTable[transport](this.table, size, 0, family, TABLE_CLASSES[transport], 0);
      if (status !== ERROR_INSUFFICIENT_BUFFER) return status === 0 ? this.table.readUInt32LE() : 0;
      this.table = Buffer.alloc(2 * Math.max(size[0], this.table.length));
    }
  }
}
