import type { Command } from 'commander';

export function addMibsCommand(program: Command): void {
  program
    .command('mibs')
    .description("Write the probe's MIB modules as SMIv2 files, so that SNMP tools know its objects by name.")
    .argument('<dir>', 'the folder to write to; it is made if need be')
    .addHelpText(
      'after',
      '\nExample:\n  remora mibs remora-mibs\n  snmpwalk -M remora-mibs -m ALL -v2c -c COMMUNITY 127.0.0.1:1161 etherStatsTable',
    )
    .action(async (folder: string) => {
      const { writeModules } = await import('../rmon/smi/write-modules.ts');
      process.stdout.write(`${writeModules(folder).join('\n')}\n`);
    });
}
