import type { Application } from './application.ts';

export class Triggers {
  constructor(_application: Application) {}

  async close(): Promise<void> {}
}
