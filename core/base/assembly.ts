import { readFileSync } from 'node:fs';
import { builtFile } from './layout.ts';

/** TypeScript has these types only among the browser's. */
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

export interface Memory {
  readonly buffer: ArrayBuffer;
}

export interface Address {
  readonly value: number;
}

export const assemblyFile = (name: string): string => builtFile(`assembly/${name}.wasm`);

/** What a folder of assembly/ exports, with a memory of its own. */
export const loadAssembly = <Exports>(name: string): Exports =>
  new WebAssembly.Instance(new WebAssembly.Module(readFileSync(assemblyFile(name)))).exports as Exports;
