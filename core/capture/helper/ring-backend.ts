import { closeSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { koffi, libc } from '../native.ts';
import { LinkType } from '../packet.ts';
import { type Backend, KERNEL_BUFFER_LENGTH, LATENCY_MS, reattach, STDOUT, writeAll } from './backend.ts';
import { Backlog } from './backlog.ts';
import { PacketSocket, SOL_PACKET } from './packet-socket.ts';
import { type HelperOptions, PIPE_LENGTH, RING_BLOCK_LENGTH, RING_MARK, RingBlock } from './protocol.ts';

const BLOCKS = KERNEL_BUFFER_LENGTH / RING_BLOCK_LENGTH;
const SOL_SOCKET = 1;
const SO_ERROR = 4;
const SO_ATTACH_FILTER = 26;
const PACKET_RX_RING = 5;
const PACKET_VERSION = 10;
const TPACKET_V3 = 2;
const BPF_RETURN = 6;
const READ_AND_WRITE = 3;
const MAP_SHARED = 1;
const POLLIN = 1;
const POLLOUT = 4;
const STDIN = 0;
const Owner = { kernel: 0, user: 1 } as const;
const LINK_CHECK_MS = 250;
/** While the probe takes nothing: at 10 Gbit/s, half of the ring lasts for 25 ms. */
const RING_CHECK_MS = 10;
/** A turn of the event loop costs as much as a block does, so a busy link has only one in this time. */
const TURN_MS = 10;

/** By ARPHRD number: Ethernet, and the tunnels and modems that carry bare IP. */
const LINK_TYPES: Readonly<Record<number, number>> = { 1: LinkType.ethernet, 519: LinkType.raw, 65534: LinkType.raw };

/** A filter of one instruction, which keeps that much of every frame. */
function cutFrames(socket: PacketSocket, snapLength: number): boolean {
  const program: bigint = koffi().alloc('uint32_t', 2);
  koffi().encode(program, 'uint32_t', [BPF_RETURN, snapLength], 2);
  return socket.setOption(SOL_SOCKET, SO_ATTACH_FILTER, BigUint64Array.of(1n, program));
}

function mapRing(socket: PacketSocket): bigint | undefined {
  const layout = Uint32Array.of(RING_BLOCK_LENGTH, BLOCKS, RING_BLOCK_LENGTH, BLOCKS, LATENCY_MS, 0, 0);
  if (!socket.setOption(SOL_PACKET, PACKET_VERSION, Int32Array.of(TPACKET_V3))) return undefined;
  if (!socket.setOption(SOL_PACKET, PACKET_RX_RING, layout)) return undefined;
  const map = libc().func('void *mmap(void *, size_t, int, int, int, long)');
  const ring: bigint = map(null, KERNEL_BUFFER_LENGTH, READ_AND_WRITE, MAP_SHARED, socket.fd, 0);
  return BigInt.asIntN(64, ring) === -1n ? undefined : ring;
}

/**
 * Passes on the blocks of Linux's capture ring as they are. libpcap reads the same ring, but leaves out each frame's
 * direction and device.
 */
export class RingBackend implements Backend {
  readonly name = 'libpcap';
  readonly promiscuous: boolean;
  private readonly poll = libc().func('int poll(void *, unsigned long, int)');
  private readonly sendFrame = libc().func('long send(int, const void *, size_t, int)');
  private readonly koffi = koffi();
  private readonly word = this.koffi.type('uint32_t');
  private oldest = 0;

  private constructor(
    private readonly socket: PacketSocket,
    private readonly ring: bigint,
    private readonly linkType: number,
    promiscuous: boolean,
  ) {
    this.promiscuous = promiscuous && socket.makePromiscuous();
  }

  /** Undefined for other systems and kinds of link, and after any refusal: libpcap then captures, or names the cause. */
  static open({ device, snapLength, promiscuous }: HelperOptions): RingBackend | undefined {
    const socket = ['x64', 'arm64'].includes(process.arch) ? PacketSocket.open(device) : undefined;
    if (!socket) return undefined;
    const linkType = socket.isAny ? LinkType.linuxSll : LINK_TYPES[socket.hardwareType ?? 0];
    const ring = linkType !== undefined && cutFrames(socket, snapLength) ? mapRing(socket) : undefined;
    if (ring !== undefined && socket.attach()) return new RingBackend(socket, ring, linkType, promiscuous);
    closeSync(socket.fd);
    return undefined;
  }

  async run(): Promise<void> {
    writeAll(STDOUT, Buffer.of(RING_MARK, this.linkType));
    const backlog = new Backlog();
    for (let turnDue = 0; ;) {
      const hasMore = this.fill(backlog);
      const isFlowing = backlog.send()
        ? this.isFilled(0) || this.waitFor(this.socket.fd, POLLIN, LINK_CHECK_MS)
        : hasMore || this.waitFor(STDOUT, POLLOUT, RING_CHECK_MS);
      if (isFlowing && performance.now() < turnDue) continue;
      await setImmediate();
      turnDue = performance.now() + TURN_MS;
      if (!isFlowing && backlog.length === 0) await this.checkLink();
    }
  }

  takeDrops(): number {
    return this.socket.takeDrops();
  }

  send(frame: Buffer): boolean {
    return this.sendFrame(this.socket.fd, frame, frame.length, 0) === frame.length;
  }

  /**
   * Takes only a pipe's worth, or the probe would sit idle while new memory is being cleared. The ring's is there
   * anyway, so half of that fills before the backlog grows. Tells whether more blocks may be due.
   */
  private fill(backlog: Backlog): boolean {
    for (let taken = 0; taken < PIPE_LENGTH; taken += RING_BLOCK_LENGTH) {
      const block = this.blockAt(0);
      const isDue = this.isFilled(backlog.length < PIPE_LENGTH ? 0 : BLOCKS / 2);
      if (!isDue || !backlog.add(block, this.lengthOf(block))) return false;
      this.release();
    }
    return true;
  }

  /**
   * Waits on this thread, since handing each call to another one costs more than the copy does. Frames to send end the
   * wait too. Tells whether all went as wanted.
   */
  private waitFor(fd: number, event: number, milliseconds: number): boolean {
    const watched = Int32Array.of(fd, event, STDIN, POLLIN);
    return this.poll(watched, 2, milliseconds) === 1 && watched[1] >>> 16 === event;
  }

  private async checkLink(): Promise<void> {
    const { socket } = this;
    if (socket.isDetached()) await reattach(socket, this.promiscuous);
    // A link that goes down leaves an error, which ends every wait until it has been read.
    socket.option(SOL_SOCKET, SO_ERROR);
  }

  /** Counted from the oldest that the kernel does not have back. */
  private blockAt(place: number): bigint {
    return this.ring + BigInt(((this.oldest + place) % BLOCKS) * RING_BLOCK_LENGTH);
  }

  private isFilled(place: number): boolean {
    return (this.koffi.decode(this.blockAt(place), RingBlock.status, this.word) & Owner.user) !== 0;
  }

  private lengthOf(block: bigint): number {
    return this.koffi.decode(block, RingBlock.length, this.word);
  }

  private release(): void {
    this.koffi.encode(this.blockAt(0), RingBlock.status, this.word, Owner.kernel);
    this.oldest = (this.oldest + 1) % BLOCKS;
  }
}
