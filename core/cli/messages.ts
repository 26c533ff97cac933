import { printable } from '../base/text/printable.ts';

export const say = (text: string): void => void process.stderr.write(`remora: ${printable(text)}\n`);
export const warn = (text: string): void => say(`warning: ${text}`);
