import { execFileSync } from 'node:child_process';
import { libc } from '../native.ts';
import { type DefaultRoute, type HostLink, IfType, kindOfType, readCounters, readUint64 } from './interface.ts';

/** CTL_NET, PF_ROUTE, any protocol, any family, NET_RT_IFLIST2, every interface. */
const INTERFACE_LIST = Int32Array.of(4, 17, 0, 0, 6, 0);
const RTM_IFINFO2 = 0x12;
/** In a `struct if_msghdr2`: where its `if_data64` starts, and where the `sockaddr_dl` after it does. */
const DATA = 32;
const LINK_ADDRESS = 160;
const Flag = { up: 0x1, running: 0x40, promiscuous: 0x100 } as const;
const IFT_BRIDGE = 0xd1;
const SIOCGIFMEDIA = 0xc02c6938;
/** The size of a `struct ifmediareq`, and its fields' offsets. */
const MEDIA_LENGTH = 44;
const Media = { status: 24, active: 28 } as const;
const MediaStatus = { valid: 0x1, connected: 0x2 } as const;
const MediaWord = { type: 0xe0, wireless: 0x80, fullDuplex: 0x100000, halfDuplex: 0x200000 } as const;
const AF_INET = 2;
const SOCK_DGRAM = 2;

/** Fills in a `struct ifmediareq` that has an interface's name. It stays as it is for one that has no media. */
type AskMedia = (request: Buffer) => void;

const COUNTER_OFFSETS = {
  inPackets: DATA + 24,
  inErrors: DATA + 32,
  outPackets: DATA + 40,
  outErrors: DATA + 48,
  inOctets: DATA + 64,
  outOctets: DATA + 72,
  inMulticasts: DATA + 80,
  outMulticasts: DATA + 88,
  inDiscards: DATA + 96,
};

function typeOf(name: string, systemType: number): number {
  if (/^(utun|ipsec|gif|stf)\d/.test(name)) return IfType.tunnel;
  const known: readonly number[] = [IfType.ethernet, IfType.ppp, IfType.loopback, IfType.vlan, IFT_BRIDGE];
  return known.includes(systemType) ? systemType : IfType.other;
}

export function parseMacLink(message: Buffer, askMedia: AskMedia): HostLink {
  const nameStart = LINK_ADDRESS + 8;
  const nameEnd = nameStart + message[LINK_ADDRESS + 5];
  const name = message.toString('utf8', nameStart, nameEnd);
  const flags = message.readUInt32LE(8);
  const media = Buffer.alloc(MEDIA_LENGTH);
  media.write(name, 0, 15);
  askMedia(media);
  const [status, active] = [media.readUInt32LE(Media.status), media.readUInt32LE(Media.active)];
  // An unplugged adapter is still "running", and Wi-Fi calls itself Ethernet.
  const isConnected = (status & MediaStatus.valid) === 0 || (status & MediaStatus.connected) !== 0;
  const isWireless = (active & MediaWord.type) === MediaWord.wireless;
  const type = isWireless ? IfType.wireless : typeOf(name, message[DATA]);
  const enabled = (flags & Flag.up) !== 0;
  return {
    name,
    device: name,
    systemIndex: message.readUInt16LE(12),
    description: '',
    kind: kindOfType(type),
    hasConnector: /^en\d/.test(name),
    type,
    mtu: message.readUInt32LE(DATA + 8),
    speed: readUint64(message, DATA + 16),
    duplex: active & MediaWord.fullDuplex ? 'full' : active & MediaWord.halfDuplex ? 'half' : 'unknown',
    mac: [...message.subarray(nameEnd, nameEnd + message[LINK_ADDRESS + 6])],
    enabled,
    up: enabled && (flags & Flag.running) !== 0 && isConnected,
    promiscuous: (flags & Flag.promiscuous) !== 0,
    counters: readCounters(message, COUNTER_OFFSETS),
  };
}

function mediaAsker(): AskMedia {
  const fd: number = libc().func('int socket(int, int, int)')(AF_INET, SOCK_DGRAM, 0);
  // Apple Silicon passes variadic arguments on the stack, so this one must be declared as such.
  const ioctl = libc().func('int ioctl(int, unsigned long, ...)');
  return (request) => void ioctl(fd, SIOCGIFMEDIA, 'void *', request);
}

let askMedia: AskMedia | undefined;
let sysctl: ((...values: unknown[]) => number) | undefined;

export function macLinks(): HostLink[] {
  sysctl ??= libc().func('int sysctl(int *, unsigned int, void *, _Inout_ size_t *, void *, size_t)');
  askMedia ??= mediaAsker();
  const size = [0];
  sysctl(INTERFACE_LIST, INTERFACE_LIST.length, null, size, null, 0);
  // Room for an interface that comes between the two calls.
  const list = Buffer.alloc((size[0] += 4096));
  if (sysctl(INTERFACE_LIST, INTERFACE_LIST.length, list, size, null, 0) < 0) throw new Error('sysctl failed');
  const links: HostLink[] = [];
  for (let at = 0, length; at < size[0] && (length = list.readUInt16LE(at)) > 0; at += length) {
    if (list[at + 3] === RTM_IFINFO2) links.push(parseMacLink(list.subarray(at, at + length), askMedia));
  }
  return links;
}

export function macDefaultRoute(): DefaultRoute | undefined {
  const text = execFileSync('/sbin/route', ['-n', 'get', 'default'], {
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 2000,
  });
  const interfaceName = /interface: (\S+)/.exec(text)?.[1];
  const gateway = /gateway: ([\d.]+)$/m.exec(text)?.[1] ?? '0.0.0.0';
  return interfaceName === undefined ? undefined : { gateway, interfaceName };
}
