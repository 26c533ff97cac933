import { Option, type Command } from 'commander';
import type { ReportOptions } from './report/report.ts';

export function addReportCommand(program: Command): void {
  program
    .command('report')
    .description('Count a capture and print a summary, or any MIB table.')
    .argument('<files...>', 'capture files or a folder of them, merged by time; - for stdin')
    .option(
      '--table <name>',
      'print this table, such as nlHostTable; may be repeated',
      (name: string, earlier?: string[]) => [...(earlier ?? []), name],
    )
    .addOption(new Option('--format <format>', 'how to print').choices(['text', 'json', 'csv']).default('text'))
    .option('--strict-frames', 'count frames above 1518 octets as bad frames, as RFC 2819 does')
    .option('--decapsulate', 'count the frame inside a tunnel (GRE, ERSPAN, VXLAN…) in place of the outer one')
    .addOption(new Option('--threads <count>', 'for the summary (default: 2 for large files)').choices(['1', '2']))
    .addHelpText(
      'after',
      `
Examples:
  remora report office.pcapng
  remora report ring/*.pcap.zst
  remora report office.pcapng --table nlHostTable --format csv > hosts.csv
  tcpdump -w - -c 1000 | remora report - --table etherStatsTable --format json`,
    )
    .action(async (paths: string[], options: ReportOptions) => {
      const { table, format, threads, strictFrames, decapsulate } = options;
      // First, so that both threads load their code at once.
      const { CountingThread, suitsTwoThreads } = await import('./report/counting-thread.ts');
      const isSplit = !table && format === 'text' && suitsTwoThreads(paths, threads && Number(threads));
      const thread = isSplit ? new CountingThread({ paths, strictFrames, decapsulate }) : undefined;
      return (await import('./report/report.ts')).report(paths, options, thread);
    });
}
