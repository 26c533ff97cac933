import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { userInfo } from 'node:os';
import { listHostInterfaces } from '../../capture/host/interfaces.ts';
import { cannotGainRights, installAdvice, libpcapFix, rightsFix } from '../../capture/live/advice.ts';
import { electronCommand, elevatedCommand, findProgram } from '../../capture/live/launchers.ts';
import { captureRights, hasOwnRights, libpcapVersion, sudoAllows } from '../../capture/live/rights.ts';
import { requireLibrary } from '../../base/on-first-use.ts';
import { findElectron, hasDisplay } from '../../base/desktop-runtime.ts';
import { sandboxObstacle } from '../../base/electron-sandbox.ts';
import { codeOf, messageOf } from '../../base/errors.ts';
import { isInstalledApp } from '../../base/layout.ts';
import { AGENT_PORT, DEFAULT_LISTEN } from '../../snmp/settings.ts';
import { VERSION } from '../../base/version.ts';

export interface Finding {
  /** A fault keeps live capture from working; a note is about something optional. */
  readonly verdict: 'good' | 'note' | 'fault';
  readonly subject: string;
  readonly text: string;
  readonly fixes?: readonly string[];
}

function checkLibpcap(): Finding {
  const subject = process.platform === 'win32' ? 'Npcap' : 'libpcap';
  try {
    return { verdict: 'good', subject, text: libpcapVersion() };
  } catch (error) {
    return { verdict: 'fault', subject, text: `can't be loaded: ${messageOf(error)}`, fixes: [`Fix: ${libpcapFix()}`] };
  }
}

function checkCap(): Finding {
  try {
    requireLibrary('cap');
    return { verdict: 'good', subject: 'cap', text: 'the second back end is built' };
  } catch {
    return { verdict: 'note', subject: 'cap', text: 'the second back end is not built; only --backend cap needs it' };
  }
}

/** A service or a container may run as a number that has none. */
function userName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return undefined;
  }
}

/** The `remora` command starts the helper with Node, and a clone's window with Electron. sudo tells them apart. */
function helperCommands(): string[][] {
  const electron = process.versions.electron ? undefined : findElectron();
  return [elevatedCommand(), ...(electron ? [electronCommand(electron)] : [])];
}

function sudoersAdvice(commands: readonly string[][]): string[] {
  const user = userName();
  if (process.platform === 'win32' || process.geteuid?.() === 0 || user === undefined || cannotGainRights()) return [];
  const escaped = (word: string): string => word.replace(/[ ,:=#\\]/g, '\\$&');
  return [
    'To capture without a password, run "sudo visudo -f /etc/sudoers.d/remora" and add:',
    ...commands.map((command) => `  ${user} ALL=(root) NOPASSWD: ${command.map(escaped).join(' ')} *`),
    'Do so only if root owns those files and their folders: whoever can change them becomes root.',
  ];
}

async function checkRights(): Promise<Finding> {
  const subject = 'rights';
  const { state, text } = await captureRights();
  const commands = helperCommands();
  if (state === 'ask') return { verdict: 'good', subject, text, fixes: sudoersAdvice(commands) };
  if (state === 'none') {
    const fixes = [`Fix: ${rightsFix()}.`, ...sudoersAdvice(commands)];
    return { verdict: 'fault', subject, text: 'this user may not capture', fixes };
  }
  const inWindow = commands.at(1);
  if (!inWindow || hasOwnRights() || (await sudoAllows(inWindow))) return { verdict: 'good', subject, text };
  return { verdict: 'note', subject, text: `${text}, but not for the window`, fixes: sudoersAdvice([inWindow]) };
}

function checkInterfaces(): Finding {
  const names = listHostInterfaces().flatMap((link) => (link.up ? [link.name] : []));
  if (names.length > 0) return { verdict: 'good', subject: 'interfaces', text: `up: ${names.join(', ')}` };
  return { verdict: 'note', subject: 'interfaces', text: 'none is up; capture waits until one is' };
}

async function checkPort(port: number): Promise<Finding> {
  const subject = `UDP ${port}`;
  const socket = createSocket('udp4');
  try {
    await once(socket.bind(port, '127.0.0.1'), 'listening');
    return { verdict: 'good', subject, text: 'free for SNMP' };
  } catch (error) {
    const text =
      codeOf(error) === 'EADDRINUSE' ? 'in use, perhaps by snmpd or another Remora' : 'not open to this user';
    return { verdict: 'note', subject, text, fixes: ['Fix: choose a free port above 1023 with --snmp ADDRESS:PORT'] };
  } finally {
    socket.close();
  }
}

function checkTool(program: 'tshark' | 'wireshark' | 'snmpwalk', purpose: string): Finding {
  const path = findProgram(program);
  if (path) return { verdict: 'good', subject: program, text: path };
  const text = `not on the PATH; it is needed only ${purpose}`;
  return { verdict: 'note', subject: program, text, fixes: [`Fix: ${installAdvice(program)}`] };
}

function checkWindow(): Finding {
  const subject = 'window';
  const inBrowser = (lack: string): string => `${lack}; the same pages open in a browser`;
  if (!hasDisplay()) return { verdict: 'note', subject, text: inBrowser('no display') };
  const electron = findElectron();
  if (!electron) return { verdict: 'note', subject, text: inBrowser("Electron's runtime is missing") };
  const obstacle = sandboxObstacle(electron);
  if (obstacle) return { verdict: 'note', subject, text: inBrowser(obstacle.text), fixes: obstacle.fixes };
  return { verdict: 'good', subject, text: 'Electron and a display are there' };
}

/** What `remora doctor` reports. It changes nothing and asks for no password. */
export async function examine(): Promise<Finding[]> {
  const libpcap = checkLibpcap();
  const system = `${VERSION} on Node.js ${process.versions.node}, ${process.platform} ${process.arch}`;
  return [
    { verdict: 'good', subject: 'Remora', text: system },
    libpcap,
    ...(isInstalledApp() ? [] : [checkCap()]),
    ...(libpcap.verdict === 'good' ? [await checkRights()] : []),
    checkInterfaces(),
    await checkPort(Number(DEFAULT_LISTEN.split(':')[1])),
    await checkPort(AGENT_PORT),
    checkTool('tshark', "for a frame's full decode"),
    checkTool('wireshark', 'to open a buffer in it'),
    checkTool('snmpwalk', 'to query the probe by hand'),
    checkWindow(),
  ];
}
