import type { LaunchOptions } from '@playwright/test';
import { findTool } from './tools.ts';

const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

/** The system's Chromium or Chrome, or the one that REMORA_CHROMIUM names. Playwright's own is the last resort. */
export function chromiumOptions(): LaunchOptions {
  const candidates = ['chromium', 'chromium-browser', 'google-chrome', MAC_CHROME];
  return {
    executablePath: process.env.REMORA_CHROMIUM ?? candidates.map(findTool).find(Boolean),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  };
}
