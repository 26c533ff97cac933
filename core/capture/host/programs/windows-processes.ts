import { userInfo } from 'node:os';
import { win32 } from 'node:path';
import { koffi } from '../../native.ts';
import type { Pace, Program } from './socket.ts';

const PROCESS_QUERY_LIMITED_INFORMATION = 0x1000;
const TOKEN_QUERY = 8;
const TOKEN_USER = 1;
const TH32CS_SNAPPROCESS = 2;
const INVALID_HANDLE = -1;
/** The size of a 64-bit `PROCESSENTRY32W`, and its fields' offsets. */
const Entry = { length: 568, pid: 8, name: 44 } as const;
const SERVICE_ACCOUNTS: Readonly<Record<string, string | undefined>> = {
  'S-1-5-18': 'SYSTEM',
  'S-1-5-19': 'LOCAL SERVICE',
  'S-1-5-20': 'NETWORK SERVICE',
};

function formatSid(sid: Buffer): string {
  const parts = Array.from({ length: sid[1] }, (_, i) => sid.readUInt32LE(8 + 4 * i));
  return ['S', sid[0], sid.readUIntBE(2, 6), ...parts].join('-');
}

export class WindowsProcesses {
  private readonly kernel = koffi().load('kernel32.dll');
  private readonly security = koffi().load('advapi32.dll');
  private readonly open = this.kernel.func('intptr_t __stdcall OpenProcess(uint32_t, int, uint32_t)');
  private readonly close = this.kernel.func('int __stdcall CloseHandle(intptr_t)');
  private readonly imageName = this.kernel.func(
    'int __stdcall QueryFullProcessImageNameW(intptr_t, uint32_t, void *, void *)',
  );
  private readonly snapshot = this.kernel.func('intptr_t __stdcall CreateToolhelp32Snapshot(uint32_t, uint32_t)');
  private readonly first = this.kernel.func('int __stdcall Process32FirstW(intptr_t, void *)');
  private readonly next = this.kernel.func('int __stdcall Process32NextW(intptr_t, void *)');
  private readonly openToken = this.security.func(
    'int __stdcall OpenProcessToken(intptr_t, uint32_t, _Out_ intptr_t *)',
  );
  private readonly tokenInfo = this.security.func(
    'int __stdcall GetTokenInformation(intptr_t, int, void *, uint32_t, void *)',
  );
  private readonly buffer = Buffer.alloc(64 * 1024);
  private readonly ownSid = this.inspect(process.pid)?.sid;
  private readonly ownName = userInfo().username;

  async describe(pids: ReadonlySet<number>, pace: Pace): Promise<Map<number, Program>> {
    const programs = new Map<number, Program>();
    let listed: Map<number, string> | undefined;
    for (const pid of pids) {
      const inspected = this.inspect(pid);
      // A service can't be opened without administrator rights, but it is in the list of all.
      const name = inspected?.name ?? (listed ??= this.listAll()).get(pid);
      if (name) programs.set(pid, { name, pid, user: inspected?.sid && this.userOf(inspected.sid) });
      await pace.breathe();
    }
    return programs;
  }

  /** Windows would ask a domain controller for other names, which takes time and sends packets. */
  private userOf(sid: string): string {
    return sid === this.ownSid ? this.ownName : (SERVICE_ACCOUNTS[sid] ?? sid);
  }

  private inspect(pid: number): { name?: string; sid?: string } | undefined {
    const handle: number = this.open(PROCESS_QUERY_LIMITED_INFORMATION, 0, pid);
    if (!handle) return undefined;
    const characters = Uint32Array.of(this.buffer.length / 2);
    const hasName = this.imageName(handle, 0, this.buffer, characters) !== 0;
    const name = hasName ? win32.basename(this.buffer.toString('utf16le', 0, 2 * characters[0])) : undefined;
    const sid = this.sidOf(handle);
    this.close(handle);
    return { name, sid };
  }

  private sidOf(handle: number): string | undefined {
    const { buffer } = this;
    const token = [0];
    if (!this.openToken(handle, TOKEN_QUERY, token)) return undefined;
    const isRead = this.tokenInfo(token[0], TOKEN_USER, buffer, buffer.length, new Uint32Array(1));
    this.close(token[0]);
    // A `TOKEN_USER` starts with a pointer to its SID, further on in the same buffer.
    return isRead ? formatSid(buffer.subarray(Number(buffer.readBigUInt64LE() - koffi().address(buffer)))) : undefined;
  }

  private listAll(): Map<number, string> {
    const names = new Map<number, string>();
    const list: number = this.snapshot(TH32CS_SNAPPROCESS, 0);
    if (list === INVALID_HANDLE) return names;
    const entry = Buffer.alloc(Entry.length);
    entry.writeUInt32LE(entry.length);
    for (let more = this.first(list, entry); more; more = this.next(list, entry))
      names.set(entry.readUInt32LE(Entry.pid), entry.toString('utf16le', Entry.name).split('\0')[0]);
    this.close(list);
    return names;
  }
}
