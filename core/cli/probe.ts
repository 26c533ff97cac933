import { type Command, InvalidArgumentError, Option } from 'commander';
import { BACKENDS } from '../capture/helper/protocol.ts';
import { warn } from './messages.ts';
import type { ProbeFlags } from './probe/flags.ts';

const EXAMPLES = `
It prints "ready snmp=udp://ADDRESS:PORT web=URL" once it listens and captures,
and "end frames=N" when a file ends. It then serves until it is interrupted.
There is no default community. Other users can see a command line, so secrets
are better kept in --config.

Examples:
  remora probe --interface eth0 --community s3cret
  remora probe --read office.pcap --web 0
  tcpdump -i eth0 -U -w - | remora probe --read - --config remora.yaml`;

const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Scripts override their defaults so, and must not open an address that they meant to replace. */
function lastAddress(value: string, earlier?: string): string {
  if (earlier !== undefined) warn('only the last --snmp counts; list several under snmp.listen in a config file');
  return value;
}

function oneCollector(value: string, earlier?: string): string {
  if (earlier !== undefined) throw new InvalidArgumentError('There can be only one collector.');
  return value;
}

export function addProbeCommand(program: Command): void {
  program
    .command('probe')
    .description('Run as an RMON probe without a window, for SNMP managers or a browser.')
    .option('-i, --interface <name>', 'capture on this interface; may be repeated', repeatable)
    .addOption(
      new Option(
        '-r, --read <files...>',
        'read capture files or a folder, merged by time, or - for stdin; may be repeated',
      ).conflicts('interface'),
    )
    .option('--snmp <address:port>', 'answer SNMP here; port 0 picks a free one (default: 127.0.0.1:1161)', lastAddress)
    .option('--community <name>', 'a read-only community for v1 and v2c; may be repeated', repeatable)
    .option('--write-community <name>', 'a community that may also write; may be repeated', repeatable)
    .option(
      '--v3-user <user>',
      'NAME:AUTH:PASSWORD:PRIV:PASSWORD[:write], where AUTH is sha, sha224, sha256, sha384 or sha512, ' +
        'and PRIV is aes, aes256 or none; may be repeated',
      repeatable,
    )
    .option('--trap-to <address:port>', 'send notifications here; may be repeated', repeatable)
    .option('--web <port>', 'serve the pages on this port of loopback; 0 picks a free one')
    .option('--state-dir <dir>', "where rows and settings are saved (default: the platform's usual folder)")
    .option('--config <file>', 'read settings from this YAML file; flags replace its keys')
    .addOption(new Option('--backend <name>', 'how to capture; libpcap by default').choices(BACKENDS))
    .option('--strict-frames', 'count a frame above 1518 octets as bad, as RFC 2819 does')
    .option('--decapsulate', 'count the frame inside a tunnel (GRE, ERSPAN, VXLAN…) in place of the outer one')
    .option('--history', 'keep connections, traffic, response times and events in the state folder')
    .option('--history-size <size>', 'the most space that the history takes (default: 2GB)')
    .option('--history-age <time>', 'how far back the history goes (default: 30d)')
    .option('--record <dir>', 'keep the packets in a ring of pcapng files in this folder')
    .option('--record-size <size>', 'the most space that the ring takes (default: 2GB)')
    .option('--record-age <time>', 'how long the ring keeps a file (default: 7d)')
    .option('--ipfix <address:port>', 'export connections to this IPFIX collector, over UDP', oneCollector)
    .option('--allow-port-copy', 'let portCopyTable send frames out of interfaces')
    .option('--check', 'check the flags and the config file, print the settings without their secrets, and exit')
    .addHelpText('after', EXAMPLES)
    .action(async (flags: ProbeFlags) => (await import('./probe/run.ts')).runProbe(flags));
}
