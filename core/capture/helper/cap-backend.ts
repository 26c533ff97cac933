import { messageOf } from '../../base/errors.ts';
import { PcapEncoder } from '../formats/pcap-encoder.ts';
import { requireLibrary } from '../../base/on-first-use.ts';
import { LinkType, Packet } from '../packet.ts';
import { type Backend, LATENCY_MS, STDOUT, writeAll } from './backend.ts';
import { PacketSocket } from './packet-socket.ts';
import { CaptureFailure, type FailureCause, type HelperOptions } from './protocol.ts';

/** cap reserves 128 KB of this for each frame, however short. */
const KERNEL_BUFFER_LENGTH = 256 * 1024 * 1024;
/** cap's fixed snap length. */
const FRAME_LENGTH = 65_535;
const MAX_DRIFT_MS = 20;

const LINK_TYPES: Readonly<Record<string, number>> = {
  NULL: LinkType.null,
  ETHERNET: LinkType.ethernet,
  IEEE802_11_RADIO: LinkType.radiotap,
  LINKTYPE_LINUX_SLL: LinkType.linuxSll,
  RAW: LinkType.raw,
};

interface Cap {
  open(device: string, filter: string, bufferLength: number, frame: Buffer): string;
  on(event: 'packet', listener: (length: number) => void): void;
  send(frame: Buffer): void;
  /** Only on Windows. */
  setMinBytes?(count: number): void;
}

function loadCap(): Cap {
  try {
    return new (requireLibrary<{ Cap: new () => Cap }>('cap').Cap)();
  } catch (error) {
    throw new CaptureFailure('library', messageOf(error).split('\n')[0]);
  }
}

function causeOf(text: string): FailureCause {
  if (/permi(ssion|tted)/i.test(text)) return 'rights';
  if (/no such device/i.test(text)) return 'missing';
  return /not up|is down/i.test(text) ? 'down' : 'other';
}

/** The `cap` package. It tells only a frame's length, so times are taken here; it is always promiscuous. */
export class CapBackend implements Backend {
  readonly name = 'cap';
  readonly promiscuous = true;
  private readonly cap = loadCap();
  /** cap keeps a bare pointer to this buffer. */
  private readonly frame = Buffer.alloc(FRAME_LENGTH);
  private readonly packet = new Packet();
  private readonly socket: PacketSocket | undefined;

  constructor(private readonly options: HelperOptions) {
    try {
      const link = this.cap.open(options.device, '', KERNEL_BUFFER_LENGTH, this.frame);
      this.packet.linkType = LINK_TYPES[link] ?? Number(/\d+/.exec(link)?.[0]);
    } catch (error) {
      throw new CaptureFailure(causeOf(messageOf(error)), messageOf(error));
    }
    this.cap.setMinBytes?.(0);
    this.packet.useBytes(this.frame);
    this.socket = PacketSocket.of(options.device);
  }

  run(busy: () => void): Promise<void> {
    const { packet } = this;
    const encoder = new PcapEncoder((bytes) => writeAll(STDOUT, bytes));
    let flushDue: number | undefined;
    let wallOffset = 0;
    const flush = (): void => {
      flushDue = undefined;
      encoder.flush();
    };
    const timer = setTimeout(flush, LATENCY_MS);
    this.cap.on('packet', (length) => {
      const steady = performance.now();
      if (flushDue === undefined) {
        flushDue = steady + LATENCY_MS;
        timer.refresh();
        // The steady clock gives the fine steps; the time of day corrects it after sleep or when it is set.
        if (Math.abs(Date.now() - steady - wallOffset) > MAX_DRIFT_MS) wallOffset = Date.now() - steady;
      }
      const milliseconds = wallOffset + steady;
      packet.seconds = Math.floor(milliseconds / 1000);
      packet.nanoseconds = Math.floor((milliseconds % 1000) * 1000) * 1000;
      packet.capturedLength = Math.min(length, this.options.snapLength);
      packet.originalLength = length;
      encoder.add(packet);
      // Under load cap never returns to the event loop.
      if (steady >= flushDue) {
        flush();
        busy();
      }
    });
    return new Promise(() => undefined);
  }

  takeDrops(): number {
    return this.socket?.takeDrops() ?? 0;
  }

  send(frame: Buffer): boolean {
    try {
      this.cap.send(frame);
      return true;
    } catch {
      return false;
    }
  }
}
