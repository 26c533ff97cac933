import { libc } from '../../native.ts';
import { parseAttributes } from '../netlink.ts';
import { LinuxProcesses } from './linux-processes.ts';
import {
  endOf,
  type Pace,
  type Ports,
  type Program,
  type Socket,
  type SocketSystem,
  type Transport,
} from './socket.ts';

const [AF_INET, AF_INET6, AF_NETLINK] = [2, 10, 16];
const SOCK_RAW_CLOEXEC = 3 | 0x80000;
const NETLINK_SOCK_DIAG = 4;
const SOCK_DIAG_BY_FAMILY = 20;
const REQUEST_DUMP = 0x301;
const HEADER_LENGTH = 16;
const REQUEST_LENGTH = HEADER_LENGTH + 56;
const INET_DIAG_SKV6ONLY = 11;
const PROTOCOLS = { tcp: 6, udp: 17 } as const;
const [TIME_WAIT, LISTEN] = [6, 10];
const STATES = 0xfff & ~(1 << TIME_WAIT) & ~(1 << LISTEN);
/** In a `struct inet_diag_msg`. */
const At = { localPort: 4, remotePort: 6, local: 8, remote: 24, uid: 64, inode: 68, attributes: 72 } as const;

/** The kernel's socket diagnostics, which anybody may read, as `ss` does. */
export class LinuxSockets implements SocketSystem {
  private readonly library = libc();
  private readonly open = this.library.func('int socket(int, int, int)');
  private readonly close = this.library.func('int close(int)');
  private readonly send = this.library.func('long send(int, const void *, size_t, int)');
  private readonly receive = this.library.func('long recv(int, void *, size_t, int)');
  private readonly reply = Buffer.alloc(32 * 1024);
  private readonly processes = new LinuxProcesses();

  async sockets(ports: Ports, pace: Pace): Promise<Socket[]> {
    const sockets: Socket[] = [];
    const fd: number = this.open(AF_NETLINK, SOCK_RAW_CLOEXEC, NETLINK_SOCK_DIAG);
    if (fd < 0) throw new Error('this kernel has no socket diagnostics');
    try {
      for (const transport of ['tcp', 'udp'] as const) {
        for (const family of ports[transport].size > 0 ? [AF_INET, AF_INET6] : []) {
          await this.dump(fd, family, transport, pace, (message) => {
            if (ports[transport].has(message.readUInt16BE(At.localPort))) sockets.push(this.parse(transport, message));
          });
        }
      }
    } finally {
      this.close(fd);
    }
    return sockets;
  }

  programs(inodes: ReadonlySet<number>, pace: Pace): Promise<Map<number, Program>> {
    return this.processes.holding(inodes, pace);
  }

  /** A kernel that lacks the family or the transport answers with an error, which ends the list as its last message would. */
  private async dump(
    fd: number,
    family: number,
    transport: Transport,
    pace: Pace,
    visit: (message: Buffer) => void,
  ): Promise<void> {
    const { reply } = this;
    const request = Buffer.alloc(REQUEST_LENGTH);
    request.writeUInt32LE(request.length);
    request.writeUInt16LE(SOCK_DIAG_BY_FAMILY, 4);
    request.writeUInt16LE(REQUEST_DUMP, 6);
    request.set([family, PROTOCOLS[transport]], HEADER_LENGTH);
    request.writeUInt32LE(STATES, HEADER_LENGTH + 4);
    if (this.send(fd, request, request.length, 0) < 0) throw new Error('the kernel refused to list the sockets');
    for (;;) {
      const received: number = this.receive(fd, reply, reply.length, 0);
      if (received <= 0) throw new Error('the kernel did not list the sockets');
      for (let at = 0; at < received; at += (reply.readUInt32LE(at) + 3) & ~3) {
        if (reply.readUInt16LE(at + 4) !== SOCK_DIAG_BY_FAMILY) return;
        visit(reply.subarray(at + HEADER_LENGTH, at + reply.readUInt32LE(at)));
      }
      await pace.breathe();
    }
  }

  private parse(transport: Transport, message: Buffer): Socket {
    const address = (at: number): Buffer => message.subarray(at, at + (message[0] === AF_INET ? 4 : 16));
    const remotePort = message.readUInt16BE(At.remotePort);
    const inode = message.readUInt32LE(At.inode);
    return {
      transport,
      local: endOf(address(At.local), message.readUInt16BE(At.localPort)),
      remote: remotePort === 0 ? undefined : endOf(address(At.remote), remotePort),
      takesIpv4: remotePort === 0 && !parseAttributes(message.subarray(At.attributes)).get(INET_DIAG_SKV6ONLY)?.[0],
      holder: inode,
      // Without an inode, a UDP socket is the kernel's own, and a TCP one has no user yet.
      isHidden: inode === 0 ? transport === 'udp' : !this.processes.maySee(message.readUInt32LE(At.uid)),
    };
  }
}
