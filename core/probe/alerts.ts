import type { Application } from './application.ts';

export function connectAlerts(_application: Application): void {}
