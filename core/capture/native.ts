import { createRequire } from 'node:module';
import type Koffi from 'koffi';
import type { LibraryHandle } from 'koffi';

/** Native modules load on first use: they take time, and may be missing. */
export const loadNative = <Module>(name: string): Module => createRequire(import.meta.url)(name) as Module;

export const koffi = (): typeof Koffi => loadNative('koffi');

/** The C library, or rather every symbol of this process. Not on Windows. */
export const libc = (): LibraryHandle => koffi().load(null);

/** The text of a C string in a buffer. */
export const cString = (bytes: Buffer): string => bytes.toString().split('\0')[0];
