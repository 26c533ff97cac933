import { libc } from '../native.ts';

const AF_PACKET = 17;
const ETH_P_ALL = 3;
const SOL_PACKET = 263;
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

/** The Linux packet socket beneath a back end. Nothing here needs capture rights once the socket is open. */
export class PacketSocket {
  private readonly library = libc();
  private readonly ioctl = this.library.func('int ioctl(int, unsigned long, void *)');
  private readonly getOption = this.library.func('int getsockopt(int, int, int, void *, void *)');
  private readonly fd = this.find();
  private readonly hardwareType: number | undefined;

  constructor(private readonly device: string) {
    this.hardwareType = this.ask(SIOCGIFHWADDR)?.readUInt16LE();
  }

  takeDrops(): number {
    const statistics = new Uint32Array(3);
    this.getOption(this.fd, SOL_PACKET, PACKET_STATISTICS, statistics, Uint32Array.of(statistics.byteLength));
    return statistics[1];
  }

  isSwitchedOff(): boolean {
    const flags = this.ask(SIOCGIFFLAGS)?.readUInt16LE();
    return flags !== undefined && (flags & IFF_UP) === 0;
  }

  /**
   * Moves the socket to a new interface of the same name, so that a replugged adapter or a new tunnel needs no second
   * password. False while there is none.
   */
  reattach(promiscuous: boolean): boolean {
    const index = this.ask(SIOCGIFINDEX)?.readInt32LE();
    const hardwareType = this.ask(SIOCGIFHWADDR)?.readUInt16LE();
    if (index === undefined || hardwareType === undefined) return false;
    if (hardwareType !== this.hardwareType) throw new Error('it came back as another kind of link');
    const address = Buffer.alloc(ADDRESS_LENGTH);
    address.writeUInt16LE(AF_PACKET);
    address.writeUInt16BE(ETH_P_ALL, 2);
    address.writeInt32LE(index, 4);
    if (this.library.func('int bind(int, void *, int)')(this.fd, address, address.length) < 0) return false;
    if (promiscuous) {
      const membership = Int32Array.of(index, PACKET_MR_PROMISC, 0, 0);
      const setOption = this.library.func('int setsockopt(int, int, int, void *, int)');
      setOption(this.fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, membership, membership.byteLength);
    }
    return true;
  }

  private ask(question: number): Buffer | undefined {
    const request = Buffer.alloc(40);
    request.write(this.device, 0, 15);
    return this.ioctl(this.fd, question, request) < 0 ? undefined : request.subarray(16);
  }

  private find(): number {
    const getName = this.library.func('int getsockname(int, void *, void *)');
    const address = Buffer.alloc(ADDRESS_LENGTH);
    for (let fd = 3; fd <= HIGHEST_FD; fd++) {
      if (getName(fd, address, Uint32Array.of(address.length)) === 0 && address.readUInt16LE() === AF_PACKET) return fd;
    }
    return -1;
  }

  /** Undefined on other systems, and where koffi can't load. */
  static of(device: string): PacketSocket | undefined {
    try {
      const socket = process.platform === 'linux' ? new PacketSocket(device) : undefined;
      return socket && socket.fd >= 0 ? socket : undefined;
    } catch {
      return undefined;
    }
  }
}
