import { join } from 'node:path';
import type { LibraryHandle } from 'koffi';
import { messageOf } from '../../base/errors.ts';
import { koffi } from '../native.ts';
import { CaptureFailure } from './protocol.ts';

function loadNpcap(): LibraryHandle {
  const folder = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'Npcap');
  // wpcap.dll needs Packet.dll from the same folder, which is not on the search path.
  koffi().load('kernel32.dll').func('int __stdcall SetDllDirectoryW(str16)')(folder);
  return koffi().load(join(folder, 'wpcap.dll'));
}

function loadFirst([name, ...others]: string[]): LibraryHandle {
  try {
    return koffi().load(name);
  } catch (error) {
    if (others.length === 0) throw error;
    return loadFirst(others);
  }
}

export function loadLibpcap(): LibraryHandle {
  try {
    if (process.platform === 'win32') return loadNpcap();
    if (process.platform === 'darwin') return loadFirst(['/usr/lib/libpcap.A.dylib']);
    return loadFirst(['libpcap.so.1', 'libpcap.so', 'libpcap.so.0.8']);
  } catch (error) {
    throw new CaptureFailure('library', messageOf(error).split('\n')[0]);
  }
}
