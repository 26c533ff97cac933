import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { cString, koffi, libc } from '../native.ts';
import {
  type Backend,
  KERNEL_BUFFER_LENGTH,
  LATENCY_MS,
  OUTPUT_BUFFER_LENGTH,
  quit,
  reattach,
  REATTACH_MS,
  STDOUT,
} from './backend.ts';
import { loadLibpcap } from './libpcap-library.ts';
import { PacketSocket } from './packet-socket.ts';
import { CaptureFailure, type FailureCause, type HelperOptions } from './protocol.ts';

const LINK_CHECK_MS = 2000;
const PCAP_ERROR = -1;
const PCAP_ERROR_BREAK = -2;
const PCAP_WARNING_PROMISC_NOTSUP = 2;
const ERROR_LENGTH = 256;
const NANOSECONDS = 1;
const FULLY_BUFFERED = 0;

const CAUSE_OF_STATUS: Readonly<Record<number, FailureCause>> = {
  [-5]: 'missing',
  [-8]: 'rights',
  [-9]: 'down',
  [-11]: 'rights',
};

/** Older Npcaps give a declined prompt no status of its own, only Windows' number for it after a translated text. */
const DECLINED = /\((5|1223)\)\s*$/;
/** Npcap's words where an adapter, often a wireless one, has no such mode. */
const NO_PROMISCUOUS_MODE = /hardware filter to promiscuous/;

/** libpcap copies frames straight from the kernel's ring to stdout, on another thread: no JavaScript runs per frame. */
export class LibpcapBackend implements Backend {
  readonly name = 'libpcap';
  promiscuous: boolean;
  private readonly library = loadLibpcap();
  private readonly statistics = this.library.func('int pcap_stats(void *, void *)');
  private readonly sendPacket = this.library.func('int pcap_sendpacket(void *, const void *, int)');
  private handle = 0n;
  private readonly socket: PacketSocket | undefined;
  private drops = 0;

  constructor(private readonly options: HelperOptions) {
    this.promiscuous = options.promiscuous;
    let status = this.activate();
    if (status === PCAP_ERROR && NO_PROMISCUOUS_MODE.test(this.lastError())) {
      this.library.func('void pcap_close(void *)')(this.handle);
      this.promiscuous = false;
      status = this.activate();
    }
    if (status < 0) {
      const text = this.lastError() || this.library.func('const char *pcap_statustostr(int)')(status);
      throw new CaptureFailure(CAUSE_OF_STATUS[status] ?? (DECLINED.test(text) ? 'rights' : 'other'), text);
    }
    if (status === PCAP_WARNING_PROMISC_NOTSUP) this.promiscuous = false;
    this.socket = PacketSocket.of(options.device);
  }

  async run(): Promise<void> {
    const dumper = this.openDumper();
    const dump = this.library.symbol('pcap_dump');
    const dispatch = promisify(this.library.func('int pcap_dispatch(void *, int, void *, void *)').async);
    const flush = this.library.func('int pcap_dump_flush(void *)');
    // Left to itself, libpcap looks at an interface that is switched off a thousand times a second.
    const interrupt = this.library.func('void pcap_breakloop(void *)');
    setInterval(() => this.socket?.isSwitchedOff() && interrupt(this.handle), LINK_CHECK_MS);
    for (let status = 1; ; status = await dispatch(this.handle, -1, dump, dumper)) {
      if (status !== 0 && flush(dumper) < 0) quit();
      if (status === PCAP_ERROR) await this.reattach();
      while (status === PCAP_ERROR_BREAK && this.socket?.isSwitchedOff()) await sleep(REATTACH_MS);
    }
  }

  takeDrops(): number {
    // A `struct pcap_stat`, which is longer on Windows. Its counters wrap.
    const counters = new Uint32Array(8);
    if (this.statistics(this.handle, counters) < 0) return 0;
    const before = this.drops;
    this.drops = counters[1];
    return (this.drops - before) >>> 0;
  }

  send(frame: Buffer): boolean {
    return this.sendPacket(this.handle, frame, frame.length) === 0;
  }

  private activate(): number {
    const error = Buffer.alloc(ERROR_LENGTH);
    this.handle = this.library.func('void *pcap_create(const char *, void *)')(this.options.device, error);
    if (!this.handle) throw new CaptureFailure('other', cString(error));
    this.set('snaplen', this.options.snapLength);
    this.set('promisc', Number(this.promiscuous));
    this.set('timeout', LATENCY_MS);
    this.set('buffer_size', KERNEL_BUFFER_LENGTH);
    this.set('tstamp_precision', NANOSECONDS);
    return this.library.func('int pcap_activate(void *)')(this.handle);
  }

  private set(option: string, value: number): void {
    this.library.func(`int pcap_set_${option}(void *, int)`)(this.handle, value);
  }

  private lastError(): string {
    return this.library.func('const char *pcap_geterr(void *)')(this.handle);
  }

  private openDumper(): bigint {
    const dumper: bigint | null =
      process.platform === 'win32'
        ? this.library.func('void *pcap_dump_open(void *, const char *)')(this.handle, '-')
        : this.library.func('void *pcap_dump_fopen(void *, void *)')(this.handle, bufferedStdout());
    if (!dumper) throw new CaptureFailure('other', this.lastError());
    return dumper;
  }

  private async reattach(): Promise<void> {
    const text = this.lastError();
    if (!this.socket || !/disappeared|went down/.test(text)) throw new CaptureFailure('down', text);
    await reattach(this.socket, this.promiscuous);
  }
}

/** C's own stdout would write to a pipe 4 KB at a time. */
function bufferedStdout(): bigint {
  const file: bigint = libc().func('void *fdopen(int, const char *)')(STDOUT, 'w');
  const buffer = koffi().alloc('uint8_t', OUTPUT_BUFFER_LENGTH);
  libc().func('int setvbuf(void *, void *, int, size_t)')(file, buffer, FULLY_BUFFERED, OUTPUT_BUFFER_LENGTH);
  return file;
}
