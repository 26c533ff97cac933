import { basename } from 'node:path';
import { cString, libc } from '../../native.ts';
import { endOf, type Pace, type Ports, type Program, type Socket, type SocketSystem } from './socket.ts';
import { userNamed } from './users.ts';

// From XNU's sys/proc_info.h.
const [PROC_ALL_PIDS, PROC_UID_ONLY] = [1, 4];
const [PROC_PIDLISTFDS, PROC_PIDTBSDINFO] = [1, 3];
const PROC_PIDFDSOCKETINFO = 3;
const PROX_FDTYPE_SOCKET = 2;
const MAX_PATH = 4096;
/** The size of a `struct proc_bsdinfo`, and its fields' offsets. */
const Bsd = { length: 136, uid: 20, shortName: 48, name: 64, nameEnd: 96 } as const;
/** The same of a `struct socket_fdinfo`. */
const Info = {
  length: 792,
  protocol: 180,
  family: 184,
  options: 188,
  remotePort: 264,
  localPort: 268,
  versions: 288,
  remote: 296,
  local: 312,
} as const;
const [AF_INET, AF_INET6] = [2, 30];
const [INI_IPV4, INI_IPV6] = [1, 2];
const SO_REUSEPORT = 0x200;
const TRANSPORTS: Readonly<Record<number, Socket['transport'] | undefined>> = { 6: 'tcp', 17: 'udp' };

/** The kernel keeps a link-local address's interface in its second group. */
const withoutZone = (address: Buffer): Buffer =>
  address.readUInt16BE() === 0xfe80 ? Buffer.from(address).fill(0, 2, 4) : address;

/** Undefined unless it is on one of the ports, and no listener. */
export function parseSocketInfo(info: Buffer, pid: number, ports: Ports): Socket | undefined {
  const family = info.readInt32LE(Info.family);
  const transport = family === AF_INET || family === AF_INET6 ? TRANSPORTS[info.readInt32LE(Info.protocol)] : undefined;
  const [localPort, remotePort] = [info.readUInt16BE(Info.localPort), info.readUInt16BE(Info.remotePort)];
  if (!transport || !ports[transport].has(localPort) || (transport === 'tcp' && remotePort === 0)) return undefined;
  const versions = info[Info.versions];
  // An IPv4 address takes the last four octets.
  const address = (at: number): Buffer =>
    versions & INI_IPV6 ? withoutZone(info.subarray(at, at + 16)) : info.subarray(at + 12, at + 16);
  return {
    transport,
    local: endOf(address(Info.local), localPort),
    remote: remotePort === 0 ? undefined : endOf(address(Info.remote), remotePort),
    takesIpv4: (versions & INI_IPV4) !== 0,
    holder: pid,
    // The system's own daemons, which we can't see, may be on such a port too, as on mDNS's.
    isHidden: remotePort === 0 && (info.readUInt16LE(Info.options) & SO_REUSEPORT) !== 0,
  };
}

/** libproc, as `lsof` uses it. Without root it shows the user's own processes. */
export class MacSockets implements SocketSystem {
  private readonly library = libc();
  private readonly listPids = this.library.func('int proc_listpids(uint32_t, uint32_t, void *, int)');
  private readonly pidInfo = this.library.func('int proc_pidinfo(int, int, uint64_t, void *, int)');
  private readonly fdInfo = this.library.func('int proc_pidfdinfo(int, int, int, void *, int)');
  private readonly pidPath = this.library.func('int proc_pidpath(int, void *, uint32_t)');
  private words = new Int32Array(4096);

  async sockets(ports: Ports, pace: Pace): Promise<Socket[]> {
    const uid = process.geteuid!();
    const sockets: Socket[] = [];
    const info = Buffer.alloc(Info.length);
    const pids = this.listed((into) => this.listPids(uid ? PROC_UID_ONLY : PROC_ALL_PIDS, uid, into, into.byteLength));
    for (const pid of pids) {
      // Pairs of a descriptor and its type.
      const files = this.listed((into) => this.pidInfo(pid, PROC_PIDLISTFDS, 0, into, into.byteLength));
      for (let i = 0; i < files.length; i += 2) {
        if (files[i + 1] !== PROX_FDTYPE_SOCKET) continue;
        const isRead = this.fdInfo(pid, files[i], PROC_PIDFDSOCKETINFO, info, info.length) === info.length;
        const socket = isRead && parseSocketInfo(info, pid, ports);
        if (socket) sockets.push(socket);
        await pace.breathe();
      }
      await pace.breathe();
    }
    return sockets;
  }

  async programs(pids: ReadonlySet<number>, pace: Pace): Promise<Map<number, Program>> {
    const programs = new Map<number, Program>();
    const [info, path] = [Buffer.alloc(Bsd.length), Buffer.alloc(MAX_PATH)];
    for (const pid of pids) {
      if (this.pidInfo(pid, PROC_PIDTBSDINFO, 0, info, info.length) !== info.length) continue;
      const name =
        basename(path.toString('utf8', 0, Math.max(0, this.pidPath(pid, path, path.length)))) ||
        cString(info.subarray(Bsd.name, Bsd.nameEnd)) ||
        cString(info.subarray(Bsd.shortName, Bsd.name));
      programs.set(pid, { name, pid, user: userNamed(info.readUInt32LE(Bsd.uid)) });
      await pace.breathe();
    }
    return programs;
  }

  /** `fill` returns how many bytes it wrote. A full buffer may have cut the list. */
  private listed(fill: (into: Int32Array) => number): Int32Array {
    for (; ; this.words = new Int32Array(2 * this.words.length)) {
      const bytes = fill(this.words);
      if (bytes < this.words.byteLength) return this.words.slice(0, Math.max(0, bytes) / 4);
    }
  }
}
