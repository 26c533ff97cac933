import type { Application } from './application.ts';

export class Sharing {
  constructor(_application: Application) {}

  async close(): Promise<void> {}
}
