import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { closeSync, constants, existsSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { hasDisplay } from '../../base/desktop-runtime.ts';
import { builtFile } from '../../base/layout.ts';
import { cannotGainRights } from './advice.ts';
import { openFramePipe, type Room } from './frame-pipe.ts';

/** A started helper, however it got its rights. `messages` closes when it has ended. */
export interface Launched {
  readonly child: ChildProcess;
  readonly toSend: Writable;
  readonly frames: Readable;
  readonly messages: Readable;
}

/** A way to start the helper. */
export interface Launcher {
  readonly name: string;
  /** It waits for a person. */
  readonly prompts: boolean;
  launch(helperArguments: readonly string[], room?: Room): Launched;
}

export const findProgram = (name: string): string | undefined =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, process.platform === 'win32' ? `${name}.exe` : name))
    .find((path) => existsSync(path));

/** The helper has no use for the user's Node settings, and loading certificates would slow its start. */
const HELPER_ENVIRONMENT = { ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };

const NODE_SWITCH = ['/usr/bin/env', 'ELECTRON_RUN_AS_NODE=1'];

/** sudo and its like clear the environment, so Electron's switch has to be part of the command. */
export const electronCommand = (electron: string): string[] => [
  ...NODE_SWITCH,
  electron,
  builtFile('capture-helper.js'),
];

export const elevatedCommand = (): string[] =>
  process.versions.electron ? electronCommand(process.execPath) : [process.execPath, builtFile('capture-helper.js')];

function piped([program, ...rest]: readonly string[], room: Room | undefined): Launched {
  const pipe = openFramePipe(room);
  try {
    const child = spawn(program, rest, {
      env: { ...process.env, ...HELPER_ENVIRONMENT },
      stdio: ['pipe', pipe?.input ?? 'pipe', 'pipe'],
      windowsHide: true,
    });
    return { child, toSend: child.stdin!, frames: pipe?.output ?? child.stdout!, messages: child.stderr! };
  } finally {
    if (pipe) closeSync(pipe.input);
  }
}

export const direct: Launcher = {
  name: 'the helper',
  prompts: false,
  launch: (rest, room) => piped([process.execPath, builtFile('capture-helper.js'), ...rest], room),
};

function through(name: string, flags: readonly string[], prompts: boolean): Launcher[] {
  const program = findProgram(name);
  if (!program) return [];
  return [{ name, prompts, launch: (rest, room) => piped([program, ...flags, ...elevatedCommand(), ...rest], room) }];
}

/** Its arguments are three named pipes and then the command. AppleScript quotes each of them for the shell. */
const ADMINISTRATOR_SCRIPT = `on run words_
  set line_ to "exec"
  repeat with word_ in items 4 thru -1 of words_
    set line_ to line_ & " " & quoted form of (word_ as text)
  end repeat
  set line_ to line_ & " <" & quoted form of item 1 of words_ & " >" & quoted form of item 2 of words_
  set line_ to line_ & " 2>" & quoted form of item 3 of words_
  do shell script line_ with prompt "Remora wants to capture network traffic." with administrator privileges
end run`;

/** macOS's prompt passes no streams on, so they go through named pipes in a private folder. */
const administratorPrompt: Launcher = {
  name: 'the administrator prompt',
  prompts: true,
  launch(rest) {
    const folder = mkdtempSync(join(tmpdir(), 'remora-helper-'));
    const paths = ['in', 'out', 'messages'].map((name) => join(folder, name));
    execFileSync('mkfifo', ['-m', '600', ...paths]);
    // Opened for both directions, a named pipe opens at once, but never tells of the other side's end.
    const [toSend, frames, messages] = paths.map(
      (path, i) => new Socket({ fd: openSync(path, constants.O_RDWR), readable: i > 0, writable: i === 0 }),
    );
    const command = ['/usr/bin/env', `SUDO_UID=${process.getuid?.()}`, ...elevatedCommand(), ...rest];
    const child = spawn('osascript', ['-e', ADMINISTRATOR_SCRIPT, ...paths, ...command], { stdio: 'pipe' });
    child.stderr.on('data', (text: Buffer) => messages.emit('data', text));
    child.on('close', () => {
      rmSync(folder, { recursive: true, force: true });
      setImmediate(() => [frames, messages].forEach((stream) => stream.destroy()));
    });
    return { child, toSend, frames, messages };
  },
};

function hasTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

/** The system's ways to ask this user for a password, best first. */
function prompting(): Launcher[] {
  const { SUDO_ASKPASS, SSH_CONNECTION } = process.env;
  const atDesktop = !SSH_CONNECTION && hasDisplay();
  const dialog =
    process.platform === 'darwin' ? [administratorPrompt] : through('pkexec', ['--disable-internal-agent'], true);
  return [
    ...(SUDO_ASKPASS ? through('sudo', ['--askpass', '--'], true) : []),
    ...(atDesktop ? dialog : []),
    ...(hasTerminal()
      ? through('sudo', ['--prompt=Remora needs rights to capture. Password for %p: ', '--'], true)
      : []),
  ];
}

/** The ways to more rights, the quiet one first. Npcap asks for its own. */
export function elevators(): Launcher[] {
  if (process.platform === 'win32' || process.geteuid?.() === 0 || cannotGainRights()) return [];
  return [...through('sudo', ['--non-interactive', '--'], false), ...prompting()];
}
