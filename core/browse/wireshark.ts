import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { findProgram } from '../capture/live/launchers.ts';
import { writeCapture } from '../capture/write-capture.ts';
import { hasDisplay } from '../base/desktop-runtime.ts';
import { messageOf, UserError } from '../base/errors.ts';
import { printable } from '../base/text/printable.ts';
import { FileFrames } from './file-frames.ts';
import { type FrameStore, readFrame } from './frame-store.ts';
import { saveView } from './save.ts';
import type { View } from './view.ts';

const DECODE_TIMEOUT_MS = 30_000;
const LONGEST_DECODE = 8 * 1024 * 1024;

/** The installers for macOS and Windows leave the programs off the PATH. */
function findInstalled(name: 'tshark' | 'wireshark'): string | undefined {
  const usual = [
    `/Applications/Wireshark.app/Contents/MacOS/${name === 'wireshark' ? 'Wireshark' : name}`,
    process.env.ProgramFiles && join(process.env.ProgramFiles, 'Wireshark', `${name}.exe`),
  ];
  return findProgram(name) ?? usual.find((path) => path && existsSync(path));
}

function requireInstalled(name: 'tshark' | 'wireshark'): string {
  const path = findInstalled(name);
  if (!path) throw new UserError(`${name} is not installed; get it from wireshark.org or your system's packages`);
  return path;
}

export const installedTools = (): { tshark: boolean; wireshark: boolean } => ({
  tshark: findInstalled('tshark') !== undefined,
  wireshark: hasDisplay() && findInstalled('wireshark') !== undefined,
});

/** A place for a capture that only this user can read. It goes when it is removed or when Remora ends. */
function privateCopy(): { path: string; remove: () => void } {
  const folder = mkdtempSync(join(tmpdir(), 'remora-'));
  const remove = (): void => {
    process.off('exit', remove);
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // Windows refuses while Wireshark has the copy open.
    }
  };
  process.on('exit', remove);
  return { path: join(folder, 'remora.pcapng'), remove };
}

function runTshark(program: string, path: string): Promise<string> {
  const limits = { timeout: DECODE_TIMEOUT_MS, maxBuffer: LONGEST_DECODE, windowsHide: true };
  return new Promise((resolve, reject) => {
    execFile(program, ['-n', '-V', '-r', path], limits, (error, output, complaints) => {
      if (!error) return resolve(output.trimEnd().split(/\r?\n/).map(printable).join('\n'));
      const cause = error.killed ? 'it took too long' : complaints.trim().split('\n').at(-1) || error.message;
      reject(new UserError(`tshark failed: ${printable(cause)}`));
    });
  });
}

/** tshark's decode of one frame, with its name look-ups off. It gets a file, since it refuses Node's kind of stdin. */
export async function decodeWithTshark(store: FrameStore, number: number): Promise<string> {
  const program = requireInstalled('tshark');
  const { path, remove } = privateCopy();
  try {
    const { interfaces } = store.provenance;
    await writeCapture(path, { interfaces }, (writer) => readFrame(store, number, (packet) => writer.add(packet)));
    return await runTshark(program, path);
  } finally {
    remove();
  }
}

async function launch(program: string, path: string, onExit?: () => void): Promise<void> {
  const child = spawn(program, ['-r', path], { detached: true, stdio: 'ignore' });
  child.on('exit', () => onExit?.()).unref();
  await once(child, 'spawn').catch((error: unknown) => {
    throw new UserError(`Wireshark didn't start: ${messageOf(error)}`);
  });
}

/** A whole file is opened as it is. Anything else goes through a copy, removed when either program ends. */
export async function openInWireshark(view: View): Promise<void> {
  const program = requireInstalled('wireshark');
  const whole = view.store instanceof FileFrames && !view.equation ? view.store.path : undefined;
  if (whole !== undefined) return launch(program, resolve(whole));
  const { path, remove } = privateCopy();
  try {
    await saveView(view, path);
    await launch(program, path, remove);
  } catch (error) {
    remove();
    throw error;
  }
}
