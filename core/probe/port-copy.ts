import type { Application } from './application.ts';

export function connectPortCopy(_application: Application): void {}
