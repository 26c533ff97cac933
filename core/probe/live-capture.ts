import type { Application } from './application.ts';

export class LiveCapture {
  constructor(_application: Application) {}

  async close(): Promise<void> {}
}
