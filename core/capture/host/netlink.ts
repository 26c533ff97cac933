import { koffi, libc } from '../native.ts';

const AF_NETLINK = 16;
const SOCK_RAW_CLOEXEC = 3 | 0x80000;
const RTM_GETLINK = 18;
const REQUEST_DUMP = 0x301;
const NLMSG_ERROR = 2;
const NLMSG_DONE = 3;
const MESSAGE_HEADER_LENGTH = 16;
const SIOCETHTOOL = 0x8946;
const ETHTOOL_GSET = 1;
const NESTING_FLAGS = 0xc000;

const aligned = (length: number): number => (length + 3) & ~3;

export function parseAttributes(bytes: Buffer): Map<number, Buffer> {
  const attributes = new Map<number, Buffer>();
  for (let at = 0, length; at + 4 <= bytes.length && (length = bytes.readUInt16LE(at)) >= 4; at += aligned(length)) {
    attributes.set(bytes.readUInt16LE(at + 2) & ~NESTING_FLAGS, bytes.subarray(at + 4, at + length));
  }
  return attributes;
}

/**
 * Asks the Linux kernel about links. One request tells all, where /sys takes twenty files a link and may show
 * another network namespace.
 */
export class Netlink {
  private readonly library = libc();
  private readonly send = this.library.func('long send(int, const void *, size_t, int)');
  private readonly receive = this.library.func('long recv(int, void *, size_t, int)');
  private readonly ioctl = this.library.func('int ioctl(int, unsigned long, void *)');
  private readonly fd: number = this.library.func('int socket(int, int, int)')(AF_NETLINK, SOCK_RAW_CLOEXEC, 0);
  private readonly reply = Buffer.alloc(32 * 1024);
  /** A `struct ethtool_cmd`, which a request points to and so has to stay in place. */
  private readonly settings: bigint = koffi().alloc('uint32_t', 11);

  /** Each link's `struct ifinfomsg` with its attributes, valid until the next one. */
  *links(): Generator<Buffer> {
    const request = Buffer.alloc(MESSAGE_HEADER_LENGTH + 16);
    request.writeUInt32LE(request.length);
    request.writeUInt16LE(RTM_GETLINK, 4);
    request.writeUInt16LE(REQUEST_DUMP, 6);
    if (this.send(this.fd, request, request.length, 0) < 0) throw new Error('netlink is not available');
    for (;;) {
      const received: number = this.receive(this.fd, this.reply, this.reply.length, 0);
      if (received <= 0) throw new Error('netlink gave no answer');
      for (let at = 0; at < received; at += aligned(this.reply.readUInt32LE(at))) {
        const type = this.reply.readUInt16LE(at + 4);
        if (type === NLMSG_DONE) return;
        if (type === NLMSG_ERROR) throw new Error('netlink refused to list the links');
        yield this.reply.subarray(at + MESSAGE_HEADER_LENGTH, at + this.reply.readUInt32LE(at));
      }
    }
  }

  /** The driver's speed in Mbit/s and its duplex code, as ethtool shows them. */
  linkMode(name: string): { megabits: number; duplex: number } | undefined {
    const request = Buffer.alloc(40);
    request.write(name, 0, 15);
    request.writeBigUInt64LE(this.settings, 16);
    koffi().encode(this.settings, 'uint32_t', ETHTOOL_GSET);
    if (this.ioctl(this.fd, SIOCETHTOOL, request) < 0) return undefined;
    const words: Uint32Array = koffi().decode(this.settings, 'uint32_t', 11);
    return { megabits: Math.max(0, (words[7] << 16) | (words[3] & 0xffff)), duplex: (words[3] >> 16) & 0xff };
  }
}
