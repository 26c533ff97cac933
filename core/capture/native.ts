import type Koffi from 'koffi';
import type { LibraryHandle } from 'koffi';
import { onFirstUse } from '../base/on-first-use.ts';

export const koffi = onFirstUse<typeof Koffi>('koffi');

/** The C library, or rather every symbol of this process. Not on Windows. */
export const libc = (): LibraryHandle => koffi().load(null);

/** The text of a C string in a buffer. */
export const cString = (bytes: Buffer): string => bytes.toString().split('\0')[0];
