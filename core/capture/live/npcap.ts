import { koffi } from '../native.ts';

/** Windows widens this handle with its sign. */
const HKEY_LOCAL_MACHINE = 0x80000002 | 0;
const PARAMETERS = 'SYSTEM\\CurrentControlSet\\Services\\npcap\\Parameters';
const ONLY_A_DWORD = 0x10;

/** Npcap, if installed for administrators only, brings up a UAC prompt in each process that opens an adapter. */
export function npcapPrompts(): boolean {
  if (process.platform !== 'win32') return false;
  try {
    const read = koffi()
      .load('advapi32.dll')
      .func('int __stdcall RegGetValueW(intptr_t, str16, str16, uint32_t, void *, void *, void *)');
    const value = new Uint32Array(1);
    read(HKEY_LOCAL_MACHINE, PARAMETERS, 'AdminOnly', ONLY_A_DWORD, null, value, Uint32Array.of(value.byteLength));
    return value[0] !== 0;
  } catch {
    return false;
  }
}
