import { readFileSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { getSystemErrorName } from 'node:util';
import ipaddr from 'ipaddr.js';
import { koffi, libc } from '../../capture/native.ts';
import { type Endpoint, isWildcard } from '../endpoint.ts';
import { type AgentSocket, type Arrival, type Binding, RECEIVE_BUFFER_BYTES, SEND_BUFFER_BYTES } from './socket.ts';

const AF_INET = 2;
const AF_INET6 = 10;
const SOCK_DGRAM_NONBLOCK_CLOEXEC = 2 | 0x800 | 0x80000;
const [SOL_SOCKET, SO_SNDBUF, SO_RCVBUF] = [1, 7, 8];
const [SOL_IP, IP_PKTINFO] = [0, 8];
const [SOL_IPV6, IPV6_V6ONLY, IPV6_RECVPKTINFO, IPV6_PKTINFO] = [41, 26, 49, 50];
const POLLIN = 1;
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

/** Who sent a datagram, and to which address. */
interface Peer extends Omit<Arrival, 'datagram'> {
  readonly name: Buffer;
  readonly controls: Buffer;
}

/**
 * A socket that can wait for a datagram, and that on a wildcard address answers each request from the one that it was
 * sent to. Node's own sockets can't tell which that was. A socket for each address would miss 127.0.0.2 and routed
 * ranges, and needs SO_REUSEADDR, which here lets any user take the port.
 */
export class LinuxSocket implements AgentSocket {
  private readonly library = libc();
  private readonly receiveMessage = this.library.func('long recvmsg(int, void *, int)');
  private readonly sendMessage = this.library.func('long sendmsg(int, void *, int)');
  private readonly waitFor = this.library.func('int ppoll(void *, unsigned long, void *, void *)');
  /** A `struct pollfd`, and a `struct timespec` in halves of words. */
  private readonly awaited = new Int32Array(new ArrayBuffer(8));
  private readonly timeout = new Int32Array(new ArrayBuffer(16));
  /** The kernel is given pointers into it. A buffer of this size never moves. */
  private readonly memory = Buffer.alloc(At.data + MAX_DATAGRAM);
  /** In halves of words, of which a length needs only the first. */
  private readonly header = new Uint32Array(this.memory.buffer, 0, At.name / 4);
  /** The last, since a walk's requests all have the same. */
  private peer: Peer | undefined;
  private poll: { close(): void } | undefined;
  private fd = -1;
  endpoint: Endpoint;

  /** Throws where koffi can't load. */
  constructor(private readonly binding: Binding) {
    if (koffi().sizeof('void *') !== 8) throw new Error('only the 64-bit structures are known');
    keepKoffiLoaded();
    const start: bigint = koffi().address(this.memory);
    const words = new BigUint64Array(this.memory.buffer, 0, At.name / 8);
    words[Word.name] = start + BigInt(At.name);
    words[Word.parts] = start + BigInt(8 * Word.data);
    words[Word.count] = 1n;
    words[Word.control] = start + BigInt(At.control);
    words[Word.data] = start + BigInt(At.data);
    this.endpoint = binding;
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
    set(SOL_IP, IP_PKTINFO, Number(isWildcard(host)));
    if (family === AF_INET6) {
      set(SOL_IPV6, IPV6_V6ONLY, Number(ipv6Only));
      set(SOL_IPV6, IPV6_RECVPKTINFO, Number(isWildcard(host)));
    }
    const name = Buffer.alloc(NAME_LENGTH);
    name.writeUInt16LE(family);
    name.writeUInt16BE(port, 2);
    const address = ipaddr.parse(host);
    name.set(address.toByteArray(), family === AF_INET ? 4 : 8);
    this.call('int bind(int, void *, int)', this.fd, name, name.length);
    this.call('int getsockname(int, void *, void *)', this.fd, name, Uint32Array.of(name.length));
    this.endpoint = { host: address.toString(), port: name.readUInt16BE(2) };
    this.awaited.set([this.fd, POLLIN]);
    // koffi calls back outside Node's own scope, where promises would be left waiting.
    this.poll = koffi().node.poll(this.fd, { readable: true }, () => setImmediate(() => this.read()));
  }

  receiveWithin(milliseconds: number): Arrival | undefined {
    this.timeout[2] = milliseconds * 1e6;
    return this.fd >= 0 && this.waitFor(this.awaited, 1, this.timeout, null) > 0 ? this.receive() : undefined;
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
    for (let reads = 0; reads < READS_PER_TURN && this.fd >= 0; reads++) {
      const arrival = this.receive();
      if (!arrival) return;
      this.binding.receive(arrival);
    }
  }

  private receive(): Arrival | undefined {
    this.setLengths(NAME_LENGTH, CONTROL_LENGTH, MAX_DATAGRAM);
    const length: number = this.receiveMessage(this.fd, this.memory, 0);
    if (length < 0) return undefined;
    const { address, port, answer } = this.sender();
    return { datagram: this.copy(At.data, length), address, port, answer };
  }

  private sender(): Peer {
    const { peer, header } = this;
    const nameLength = header[2 * Word.nameLength];
    const controlLength = header[2 * Word.controlLength];
    if (peer && this.holds(peer.name, At.name, nameLength) && this.holds(peer.controls, At.control, controlLength))
      return peer;
    const name = this.copy(At.name, nameLength);
    const controls = this.copy(At.control, controlLength);
    const source = sourceOf(controls);
    const answer = (response: Uint8Array): void => this.send(response, name, source);
    return (this.peer = { name, controls, address: addressIn(name), port: name.readUInt16BE(2), answer });
  }

  private holds(bytes: Buffer, at: number, length: number): boolean {
    for (let i = 0; i < length; i++) if (bytes[i] !== this.memory[at + i]) return false;
    return length === bytes.length;
  }

  private copy(at: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    this.memory.copy(bytes, 0, at, at + length);
    return bytes;
  }

  /** An answer that can't be sent is lost, as it might be on its way. */
  private send(response: Uint8Array, name: Buffer, source: Buffer | undefined): void {
    if (this.fd < 0) return;
    this.memory.set(name, At.name);
    if (source) this.memory.set(source, At.control);
    this.memory.set(response, At.data);
    this.setLengths(name.length, source?.length ?? 0, response.length);
    this.sendMessage(this.fd, this.memory, 0);
  }

  private setLengths(name: number, control: number, data: number): void {
    this.header[2 * Word.nameLength] = name;
    this.header[2 * Word.controlLength] = control;
    this.header[2 * Word.length] = data;
  }
}
