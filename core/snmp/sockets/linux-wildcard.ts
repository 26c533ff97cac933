import { readFileSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { getSystemErrorName } from 'node:util';
import ipaddr from 'ipaddr.js';
import { koffi, libc } from '../../capture/native.ts';
import type { Endpoint } from '../endpoint.ts';
import { type AgentSocket, type Binding, RECEIVE_BUFFER_BYTES, SEND_BUFFER_BYTES } from './socket.ts';

const AF_INET = 2;
const AF_INET6 = 10;
const SOCK_DGRAM_NONBLOCK_CLOEXEC = 2 | 0x800 | 0x80000;
const [SOL_SOCKET, SO_SNDBUF, SO_RCVBUF] = [1, 7, 8];
const [SOL_IP, IP_PKTINFO] = [0, 8];
const [SOL_IPV6, IPV6_V6ONLY, IPV6_RECVPKTINFO, IPV6_PKTINFO] = [41, 26, 49, 50];
const RTLD_LAZY_NOLOAD_NODELETE = 1 | 4 | 0x1000;

const MAX_DATAGRAM = 65_536;
const NAME_LENGTH = 28;
const CONTROL_LENGTH = 128;
const CONTROL_HEADER = 16;
/** The 64-bit words of a `struct msghdr`, and of the one `struct iovec` behind it. */
const Word = { name: 0, nameLength: 1, parts: 2, count: 3, control: 4, controlLength: 5, data: 7, length: 8 } as const;
/** Where the parts of a message lie in its memory. */
const At = { name: 72, control: 104, data: 104 + CONTROL_LENGTH } as const;
/** Frames and the window get their turn after so many datagrams. */
const READS_PER_TURN = 64;

const aligned = (length: number): number => (length + 7) & ~7;

/** From the control messages of a request, the one that makes its answer leave from the address that was asked. */
function sourceOf(controls: Buffer): Buffer | undefined {
  let source: Buffer | undefined;
  for (let at = 0; at + CONTROL_HEADER <= controls.length; at += aligned(controls.readUInt32LE(at))) {
    const control = Buffer.from(controls.subarray(at, at + controls.readUInt32LE(at)));
    const [level, type, info] = [control.readInt32LE(8), control.readInt32LE(12), control.subarray(CONTROL_HEADER)];
    // Without its interface, the answer is routed like any other. For a broadcast, the kernel names a local address.
    if (level === SOL_IP && type === IP_PKTINFO) return control.fill(0, CONTROL_HEADER, CONTROL_HEADER + 4);
    const isMulticast = info[0] === 0xff;
    if (level !== SOL_IPV6 || type !== IPV6_PKTINFO || isMulticast) continue;
    const isLinkLocal = info.readUInt16BE() >> 6 === 0xfe80 >> 6;
    if (!isLinkLocal) info.fill(0, 16);
    source = control;
  }
  return source;
}

/** A thread that ends unloads koffi before its event loop calls koffi to free a poll, and the process would crash. */
function keepKoffiLoaded(): void {
  const path = /\/.*koffi\.node$/m.exec(readFileSync('/proc/self/maps', 'utf8'))?.[0];
  if (path) libc().func('void *dlopen(const char *, int)')(path, RTLD_LAZY_NOLOAD_NODELETE);
}

function addressIn(name: Buffer): string {
  if (name.readUInt16LE() === AF_INET) return name.subarray(4, 8).join('.');
  const address = new ipaddr.IPv6([...name.subarray(8, 24)]);
  return address.isIPv4MappedAddress() ? name.subarray(20, 24).join('.') : address.toString();
}

/**
 * A socket on all of a Linux host's addresses that answers each request from the one that it was sent to. Node's own
 * sockets can't tell which that was. A socket for each address would miss 127.0.0.2 and routed ranges, and needs
 * SO_REUSEADDR, which here lets any user take the port.
 */
export class LinuxWildcard implements AgentSocket {
  private readonly library = libc();
  private readonly receiveMessage = this.library.func('long recvmsg(int, void *, int)');
  private readonly sendMessage = this.library.func('long sendmsg(int, void *, int)');
  /** The kernel is given pointers into it. A buffer of this size never moves. */
  private readonly memory = Buffer.alloc(At.data + MAX_DATAGRAM);
  private readonly header = new BigUint64Array(this.memory.buffer, 0, At.name / 8);
  private poll: { close(): void } | undefined;
  private fd = -1;
  private port = 0;

  /** Throws where koffi can't load. */
  constructor(private readonly binding: Binding) {
    if (koffi().sizeof('void *') !== 8) throw new Error('only the 64-bit structures are known');
    keepKoffiLoaded();
    const start: bigint = koffi().address(this.memory);
    this.header[Word.name] = start + BigInt(At.name);
    this.header[Word.parts] = start + BigInt(8 * Word.data);
    this.header[Word.count] = 1n;
    this.header[Word.control] = start + BigInt(At.control);
    this.header[Word.data] = start + BigInt(At.data);
  }

  get endpoint(): Endpoint {
    return { host: isIPv6(this.binding.host) ? '::' : '0.0.0.0', port: this.port };
  }

  /** Throws the system's error, and must then be closed. */
  bind(): void {
    const { host, port, ipv6Only } = this.binding;
    const family = isIPv6(host) ? AF_INET6 : AF_INET;
    this.fd = this.call('int socket(int, int, int)', family, SOCK_DGRAM_NONBLOCK_CLOEXEC, 0);
    const set = (level: number, option: number, value: number): number =>
      this.call('int setsockopt(int, int, int, void *, int)', this.fd, level, option, Int32Array.of(value), 4);
    set(SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_BYTES);
    set(SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER_BYTES);
    set(SOL_IP, IP_PKTINFO, 1);
    if (family === AF_INET6) {
      set(SOL_IPV6, IPV6_V6ONLY, Number(ipv6Only));
      set(SOL_IPV6, IPV6_RECVPKTINFO, 1);
    }
    const name = Buffer.alloc(NAME_LENGTH);
    name.writeUInt16LE(family);
    name.writeUInt16BE(port, 2);
    this.call('int bind(int, void *, int)', this.fd, name, name.length);
    this.call('int getsockname(int, void *, void *)', this.fd, name, Uint32Array.of(name.length));
    this.port = name.readUInt16BE(2);
    // koffi calls back outside Node's own scope, where promises would be left waiting.
    this.poll = koffi().node.poll(this.fd, { readable: true }, () => setImmediate(() => this.read()));
  }

  async close(): Promise<void> {
    if (this.fd < 0) return;
    this.poll?.close();
    this.library.func('int close(int)')(this.fd);
    this.fd = -1;
  }

  private call(declaration: string, ...values: unknown[]): number {
    const result: number = this.library.func(declaration)(...values);
    if (result >= 0) return result;
    const code = getSystemErrorName(-koffi().errno());
    throw Object.assign(new Error(code), { code });
  }

  private read(): void {
    const { memory, header } = this;
    const copy = (at: number, length: bigint | number): Buffer => Buffer.from(memory.subarray(at, at + Number(length)));
    for (let reads = 0; reads < READS_PER_TURN && this.fd >= 0; reads++) {
      this.setLengths(NAME_LENGTH, CONTROL_LENGTH, MAX_DATAGRAM);
      const length: number = this.receiveMessage(this.fd, memory, 0);
      if (length < 0) return;
      const name = copy(At.name, header[Word.nameLength]);
      const controls = copy(At.control, header[Word.controlLength]);
      this.binding.receive({
        datagram: copy(At.data, length),
        address: addressIn(name),
        port: name.readUInt16BE(2),
        answer: (response) => this.send(response, name, sourceOf(controls)),
      });
    }
  }

  /** An answer that can't be sent is lost, as it might be on its way. */
  private send(response: Uint8Array, name: Buffer, source: Buffer = Buffer.alloc(0)): void {
    if (this.fd < 0) return;
    this.memory.set(name, At.name);
    this.memory.set(source, At.control);
    this.memory.set(response, At.data);
    this.setLengths(name.length, source.length, response.length);
    this.sendMessage(this.fd, this.memory, 0);
  }

  private setLengths(name: number, control: number, data: number): void {
    this.header[Word.nameLength] = BigInt(name);
    this.header[Word.controlLength] = BigInt(control);
    this.header[Word.length] = BigInt(data);
  }
}
