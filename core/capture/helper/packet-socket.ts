import { libc } from '../native.ts';

export const SOL_PACKET = 263;
const AF_PACKET = 17;
const SocketType = { cooked: 2, raw: 3 } as const;
const ETH_P_ALL = 3;
const PACKET_ADD_MEMBERSHIP = 1;
const PACKET_MR_PROMISC = 1;
const PACKET_STATISTICS = 6;
const SIOCGIFFLAGS = 0x8913;
const SIOCGIFHWADDR = 0x8927;
const SIOCGIFINDEX = 0x8933;
const IFF_UP = 0x1;
const ADDRESS_LENGTH = 20;
/** The helper opens few files, so its socket is among the first. */
const HIGHEST_FD = 64;
const ANY_DEVICE = 'any';

function findSocket(): number {
  const getName = libc().func('int getsockname(int, void *, void *)');
  const address = Buffer.alloc(ADDRESS_LENGTH);
  for (let fd = 3; fd <= HIGHEST_FD; fd++) {
    if (getName(fd, address, Uint32Array.of(address.length)) === 0 && address.readUInt16LE() === AF_PACKET) return fd;
  }
  return -1;
}

/** The Linux packet socket beneath a back end. Nothing here needs capture rights once the socket is open. */
export class PacketSocket {
  /** An ARPHRD number; undefined for `any`. */
  readonly hardwareType: number | undefined;
  readonly isAny: boolean;
  private readonly library = libc();
  private readonly ioctl = this.library.func('int ioctl(int, unsigned long, void *)');
  private readonly getOption = this.library.func('int getsockopt(int, int, int, void *, void *)');
  private readonly getName = this.library.func('int getsockname(int, void *, void *)');

  private constructor(
    private readonly device: string,
    readonly fd: number,
  ) {
    this.isAny = device === ANY_DEVICE;
    this.hardwareType = this.ask(SIOCGIFHWADDR)?.readUInt16LE();
  }

  /** The one that a library has opened. */
  static of(device: string): PacketSocket | undefined {
    return PacketSocket.around(device, findSocket);
  }

  /** A new one, which gets no frames until it is attached. */
  static open(device: string): PacketSocket | undefined {
    const type = device === ANY_DEVICE ? SocketType.cooked : SocketType.raw;
    return PacketSocket.around(device, () => libc().func('int socket(int, int, int)')(AF_PACKET, type, 0));
  }

  /** Undefined on other systems, without the rights, and where koffi can't load. */
  private static around(device: string, getFd: () => number): PacketSocket | undefined {
    try {
      const fd = process.platform === 'linux' ? getFd() : -1;
      return fd >= 0 ? new PacketSocket(device, fd) : undefined;
    } catch {
      return undefined;
    }
  }

  takeDrops(): number {
    return this.option(SOL_PACKET, PACKET_STATISTICS)[1];
  }

  option(level: number, name: number): Uint32Array {
    const words = new Uint32Array(3);
    this.getOption(this.fd, level, name, words, Uint32Array.of(words.byteLength));
    return words;
  }

  setOption(level: number, name: number, value: ArrayBufferView): boolean {
    const set = this.library.func('int setsockopt(int, int, int, void *, int)');
    return set(this.fd, level, name, value, value.byteLength) === 0;
  }

  isSwitchedOff(): boolean {
    const flags = this.ask(SIOCGIFFLAGS)?.readUInt16LE();
    return flags !== undefined && (flags & IFF_UP) === 0;
  }

  /** Its interface has gone. */
  isDetached(): boolean {
    const address = Buffer.alloc(2 * ADDRESS_LENGTH);
    return this.getName(this.fd, address, Uint32Array.of(address.length)) === 0 && address.readInt32LE(4) < 0;
  }

  /**
   * Binds the socket to the interface that has its name now, so that a replugged adapter or a new tunnel needs no
   * second password. False while there is none.
   */
  attach(): boolean {
    const index = this.index();
    if (index === undefined) return false;
    const hardwareType = this.ask(SIOCGIFHWADDR)?.readUInt16LE() ?? this.hardwareType;
    if (hardwareType !== this.hardwareType) throw new Error('it came back as another kind of link');
    const address = Buffer.alloc(ADDRESS_LENGTH);
    address.writeUInt16LE(AF_PACKET);
    address.writeUInt16BE(ETH_P_ALL, 2);
    address.writeInt32LE(index, 4);
    return this.library.func('int bind(int, void *, int)')(this.fd, address, address.length) === 0;
  }

  makePromiscuous(): boolean {
    const membership = Int32Array.of(this.index() ?? 0, PACKET_MR_PROMISC, 0, 0);
    return this.setOption(SOL_PACKET, PACKET_ADD_MEMBERSHIP, membership);
  }

  private index(): number | undefined {
    return this.isAny ? 0 : this.ask(SIOCGIFINDEX)?.readInt32LE();
  }

  private ask(question: number): Buffer | undefined {
    const request = Buffer.alloc(40);
    request.write(this.device, 0, 15);
    return this.ioctl(this.fd, question, request) < 0 ? undefined : request.subarray(16);
  }
}
