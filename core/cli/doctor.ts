import type { Command } from 'commander';
import { printable } from '../base/text/printable.ts';

const MARKS = { good: 'ok  ', note: 'note', fault: 'FAIL' } as const;
const SUBJECT_WIDTH = 12;

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('Check libpcap, capture rights, ports and tools, and print the fix for this system.')
    .addHelpText('after', '\nExits with 1 when live capture cannot work. A note is about something optional.')
    .action(async () => {
      const { examine } = await import('../probe/live/checkup.ts');
      const findings = await examine();
      for (const { verdict, subject, text, fixes = [] } of findings) {
        const lines = [`${MARKS[verdict]}  ${subject.padEnd(SUBJECT_WIDTH)} ${text}`];
        lines.push(...fixes.map((fix) => `${' '.repeat(SUBJECT_WIDTH + 7)}${fix}`));
        process.stdout.write(`${lines.map(printable).join('\n')}\n`);
      }
      if (findings.some(({ verdict }) => verdict === 'fault')) process.exitCode = 1;
    });
}
