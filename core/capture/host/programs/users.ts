import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';

const names = new Map<number, string>();

function lookUp(uid: number): string | undefined {
  try {
    if (uid === process.geteuid?.()) return userInfo().username;
    const accounts = readFileSync('/etc/passwd', 'utf8').split('\n');
    return accounts.map((line) => line.split(':')).find((fields) => fields[2] === String(uid))?.[0];
  } catch {
    return undefined;
  }
}

/** Other users are looked up in /etc/passwd alone: asking a directory server takes time, and sends packets. */
export function userNamed(uid: number): string {
  if (!names.has(uid)) names.set(uid, lookUp(uid) ?? String(uid));
  return names.get(uid)!;
}
