import type { Command } from 'commander';

interface Options {
  readonly equation?: string;
  readonly write: string;
}

const EXAMPLES = `
Examples:
  remora extract office.pcap --equation 'host 192.0.2.1 and not port 22' --write host.pcapng
  remora extract office.pcapng.gz --equation 'dns or tcp.flags.reset == 1' --write trouble.pcap`;

export function addExtractCommand(program: Command): void {
  program
    .command('extract')
    .description('Copy the frames that match an equation into a new capture file.')
    .argument('<files...>', 'capture files or a folder of them, merged by time; - for stdin')
    .option('-e, --equation <text>', "the frames to keep, in tcpdump's or Wireshark's words (default: all)")
    .requiredOption('-w, --write <out>', 'the new file: pcap if its name ends in .pcap, otherwise pcapng')
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], { equation = '', write }: Options) => {
      const { runExtract } = await import('./extract/run.ts');
      await runExtract(files, equation, write);
    });
}
