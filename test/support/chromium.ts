import type { LaunchOptions } from '@playwright/test';
import { findTool } from './tools.ts';

const NAMES = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];

/** The system's Chromium or Chrome, or the one that REMORA_CHROMIUM names. */
export const findChromium = (): string | undefined => process.env.REMORA_CHROMIUM ?? NAMES.map(findTool).find(Boolean);

export const chromiumOptions = (): LaunchOptions => ({
  executablePath: findChromium(),
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
});
