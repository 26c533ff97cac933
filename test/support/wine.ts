import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { WINDOWS_MODULES, WINDOWS_NODE } from './extras.ts';
import { run } from './install.ts';
import { scratchFolder } from './tools.ts';

/** Windows' Node can't write to a Unix pipe, so its output goes through files. The process id stays the program's. */
const THROUGH_FILES = `#!/bin/sh
out=$(mktemp -p "$(dirname "$0")")
: >"$out.errors"
tail -s 0.05 -n +1 -f --pid=$$ "$out" &
tail -s 0.05 -n +1 -f --pid=$$ "$out.errors" >&2 &
exec wine "$@" </dev/null >>"$out" 2>>"$out.errors"
`;

/** A new Windows 10 under Wine, with Remora laid out as its installer does, and Node in Electron's place. */
export class Wine {
  private readonly folder = scratchFolder();
  private readonly prefix = join(this.folder, 'prefix');
  readonly env = {
    ...process.env,
    WINEPREFIX: this.prefix,
    // Debian's Wine leaves a folder there.
    TMPDIR: this.folder,
    WINEDEBUG: '-all',
    // No offer to download .NET or a browser engine, no menu entries, and no debugger that waits after a crash.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe,winedbg.exe=',
    LC_ALL: 'C.UTF-8',
    DISPLAY: undefined,
    WAYLAND_DISPLAY: undefined,
    NODE_EXTRA_CA_CERTS: undefined,
  };
  readonly wine = join(this.folder, 'wine');
  readonly installed = this.drive('Program Files/Rémora (x64)');
  readonly unpacked = join(this.installed, 'resources/app.asar.unpacked');
  /** The words that run `remora`. */
  readonly remora = [
    this.wine,
    this.windowsPath(join(this.installed, 'Remora.exe')),
    this.windowsPath(join(this.unpacked, 'dist/remora.js')),
  ];

  async install(): Promise<void> {
    writeFileSync(this.wine, THROUGH_FILES, { mode: 0o755 });
    await this.run('winecfg', '-v', 'win10');
    const { files } = JSON.parse(readFileSync('package.json', 'utf8')) as { files: string[] };
    const copy = (from: string, to: string) => cpSync(from, to, { recursive: true });
    for (const name of ['package.json', ...files]) copy(name, join(this.unpacked, name));
    copy(WINDOWS_MODULES, join(this.unpacked, 'node_modules'));
    copy('build/installer/windows', join(this.installed, 'resources/bin'));
    copy(WINDOWS_NODE, join(this.installed, 'Remora.exe'));
  }

  /** Where a path of drive C lies on this machine. */
  drive(path: string): string {
    return join(this.prefix, 'drive_c', path);
  }

  windowsPath(path: string): string {
    return `C:\\${relative(this.drive(''), path).replaceAll('/', '\\')}`;
  }

  /** A new folder on drive C, by both of its names. */
  newFolder(name: string): { here: string; there: string } {
    const here = this.drive(name);
    mkdirSync(here, { recursive: true });
    return { here, there: this.windowsPath(here) };
  }

  /** Resolves to stdout; rejects when the program fails. */
  async run(...words: string[]): Promise<string> {
    return (await run(this.wine, words, { env: this.env })).stdout;
  }

  runRemora(...words: string[]): Promise<string> {
    return this.run(...this.remora.slice(1), ...words);
  }

  /** Ends every program of this Windows, and no other. */
  shutDown(): void {
    for (const flag of ['--kill', '--wait']) spawnSync('wineserver', [flag], { env: this.env });
  }
}
