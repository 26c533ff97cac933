import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { userInfo } from 'node:os';
import { listHostInterfaces } from '../../capture/host/interfaces.ts';
import { installAdvice, libpcapFix, rightsFix } from '../../capture/live/advice.ts';
import { elevatedCommand, findProgram } from '../../capture/live/launchers.ts';
import { captureRights, libpcapVersion } from '../../capture/live/rights.ts';
import { loadNative } from '../../capture/native.ts';
import { findElectron, hasDisplay } from '../../base/desktop-runtime.ts';
import { codeOf, messageOf } from '../../base/errors.ts';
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
    loadNative('cap');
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

function sudoersAdvice(): string[] {
  const user = userName();
  if (process.platform === 'win32' || process.geteuid?.() === 0 || user === undefined) return [];
  const command = elevatedCommand().map((word) => word.replace(/[ ,:=\\]/g, '\\$&'));
  return [
    'To capture without a password, run "sudo visudo -f /etc/sudoers.d/remora" and add:',
    `  ${user} ALL=(root) NOPASSWD: ${command.join(' ')} *`,
    'Do so only if root owns those files and their folders: whoever can change them becomes root.',
  ];
}

async function checkRights(): Promise<Finding> {
  const subject = 'rights';
  const { state, text } = await captureRights();
  if (state === 'granted') return { verdict: 'good', subject, text };
  if (state === 'ask') return { verdict: 'good', subject, text, fixes: sudoersAdvice() };
  return {
    verdict: 'fault',
    subject,
    text: 'this user may not capture',
    fixes: [`Fix: ${rightsFix()}.`, ...sudoersAdvice()],
  };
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
  const lack = !hasDisplay() ? 'no display' : !findElectron() && "Electron's runtime is missing";
  if (!lack) return { verdict: 'good', subject: 'window', text: 'Electron and a display are there' };
  return { verdict: 'note', subject: 'window', text: `${lack}; the same pages open in a browser` };
}

/** What `remora doctor` reports. It changes nothing and asks for no password. */
export async function examine(): Promise<Finding[]> {
  const libpcap = checkLibpcap();
  const system = `${VERSION} on Node.js ${process.versions.node}, ${process.platform} ${process.arch}`;
  return [
    { verdict: 'good', subject: 'Remora', text: system },
    libpcap,
    checkCap(),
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
