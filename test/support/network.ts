import { type ChildProcess, execFile, execFileSync, spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Frames, pcapFile } from './frames.ts';
import { findTool, hasTools, scratchFolder } from './tools.ts';

const tool = (name: string): string => findTool(name) ?? name;

/** For `describe.skipIf(!hasNamespaces())`: making network namespaces takes root on Linux. */
export function hasNamespaces(): boolean {
  if (process.platform === 'linux' && spawnSync('unshare', ['--net', '--mount', 'true']).status === 0) {
    return hasTools('ip', 'tcpreplay');
  }
  process.stderr.write('Skipping tests: they make network namespaces, which takes root on Linux.\n');
  return false;
}

/** Passes connections from a Unix socket, which every namespace can reach, to a loopback port. */
const RELAY = `
  const net = require('node:net');
  const [path, port] = process.argv.slice(1);
  net.createServer((outside) => {
    const inside = net.connect(Number(port), '127.0.0.1');
    require('node:stream').pipeline(outside, inside, outside, () => {});
  }).listen(path, () => console.log('ready'));`;

let made = 0;

/** A host of the test's own. IPv6 is off on its links, so they carry nothing but what the test sends. */
export class Namespace {
  readonly name = `remora-${process.pid}-${++made}`;
  private readonly children: ChildProcess[] = [];
  private readonly servers: Server[] = [];

  constructor() {
    execFileSync(tool('ip'), ['netns', 'add', this.name]);
    this.runSync('sh', '-c', 'f=/proc/sys/net/ipv6/conf/default/disable_ipv6; [ ! -e $f ] || echo 1 > $f');
    this.ip('link set lo up');
  }

  /** The command line that runs a program in here, in the same process. */
  command(program: string, args: readonly string[] = []): [string, string[]] {
    return [tool('ip'), ['netns', 'exec', this.name, tool(program), ...args]];
  }

  /** Resolves to stdout; rejects when the program fails. */
  async run(program: string, ...args: string[]): Promise<string> {
    return (await promisify(execFile)(...this.command(program, args), { maxBuffer: 2 ** 28 })).stdout;
  }

  runSync(program: string, ...args: string[]): string {
    return execFileSync(...this.command(program, args), { encoding: 'utf8' });
  }

  /** Starts a program that is ended with the namespace. */
  spawn(program: string, args: readonly string[], options: SpawnOptions = {}): ChildProcess {
    const child = spawn(...this.command(program, args), options);
    this.children.push(child);
    return child;
  }

  /** `ip('link set eth0 down')` */
  ip(words: string): string {
    return execFileSync(tool('ip'), ['-n', this.name, ...words.split(' ')], { encoding: 'utf8' });
  }

  /** Puts generated frames on a link, `loops` times over, at `perSecond` (`Infinity` is tcpreplay's top speed). */
  async send(link: string, frames: Frames, { loops = 1, perSecond = 20_000 } = {}): Promise<string> {
    const pace = perSecond === Infinity ? ['--topspeed'] : [`--pps=${perSecond}`, '--timer=nano'];
    return this.run('tcpreplay', '--preload-pcap', `--loop=${loops}`, ...pace, '-i', link, pcapFile(frames));
  }

  /** Makes a TCP port of this namespace's loopback answer on the same port outside, for a browser. */
  async forward(port: number): Promise<void> {
    const path = join(scratchFolder(), 'relay');
    await once(this.spawn(process.execPath, ['-e', RELAY, path, String(port)]).stdout!, 'data');
    const server = createServer((outside) => {
      const inside = connect(path);
      outside.on('error', () => inside.destroy()).pipe(inside);
      inside.on('error', () => outside.destroy()).pipe(outside);
    });
    this.servers.push(server);
    await once(server.listen(port, '127.0.0.1'), 'listening');
  }

  close(): void {
    for (const server of this.servers) server.close();
    for (const child of this.children) child.kill('SIGKILL');
    execFileSync(tool('ip'), ['netns', 'delete', this.name]);
  }
}

export interface LinkOptions {
  /** Addresses with their prefix lengths, for the probe's end and the peer's. */
  readonly addresses?: readonly [probe: string, peer: string];
}

/** Two namespaces joined by veth pairs. Run Remora in `probe` and send from `peer`. */
export class Network {
  readonly probe = new Namespace();
  readonly peer = new Namespace();

  /** Each link is a veth pair with the same name at both ends. */
  constructor(...links: string[]) {
    for (const name of links) this.addLink(name);
  }

  addLink(name: string, { addresses }: LinkOptions = {}): void {
    this.probe.ip(`link add name ${name} type veth peer name ${name} netns ${this.peer.name}`);
    [this.probe, this.peer].forEach((end, i) => {
      if (addresses) end.ip(`address add ${addresses[i]} dev ${name}`);
      end.ip(`link set dev ${name} up`);
    });
    // The kernel reports the carrier up to a second later, and drops what is sent until then. Asking hurries it.
    for (const end of [this.probe, this.peer]) end.ip(`link show dev ${name}`);
  }

  close(): void {
    this.probe.close();
    this.peer.close();
  }
}
