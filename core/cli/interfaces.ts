import { type Command, Option } from 'commander';

export function addInterfacesCommand(program: Command): void {
  program
    .command('interfaces')
    .description("List this machine's network interfaces. Takes no capture rights.")
    .addOption(new Option('--format <format>', 'how to print them').choices(['text', 'json']).default('text'))
    .addHelpText('after', '\nExample:\n  remora interfaces\n  remora probe --interface eth0 --web 0')
    .action(async ({ format }: { format: 'text' | 'json' }) => {
      const { interfacesAsJson, interfacesAsText } = await import('../capture/host/listing.ts');
      process.stdout.write(`${format === 'json' ? interfacesAsJson() : interfacesAsText()}\n`);
    });
}
