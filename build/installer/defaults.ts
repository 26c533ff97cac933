// The part of electron-builder's configuration that depends on the machine that builds.
import { spawnSync } from 'node:child_process';
import type { Configuration } from 'electron-builder';

const outputOf = (program: string, ...words: string[]): string =>
  spawnSync(program, words, { encoding: 'utf8' }).stdout ?? '';

/**
 * Without a certificate electron-builder signs nothing, and Apple Silicon calls such an app damaged. An ad hoc
 * signature mends that, but naming it would also hide every certificate from electron-builder.
 */
function signing(): Configuration {
  const { CSC_LINK, CSC_NAME, CSC_IDENTITY_AUTO_DISCOVERY } = process.env;
  const inKeychain =
    CSC_IDENTITY_AUTO_DISCOVERY !== 'false' &&
    outputOf('security', 'find-identity', '-v', '-p', 'codesigning').includes('"Developer ID Application:');
  // The hardened runtime serves only notarization, which takes a certificate.
  return CSC_LINK || CSC_NAME || inKeychain ? {} : { mac: { identity: '-', hardenedRuntime: false } };
}

/** electron-builder makes no deb without a home page, and finds one only for a clone from GitHub. */
function homePage(): Configuration {
  if (process.platform !== 'linux' || outputOf('git', 'remote', 'get-url', 'origin').includes('github.com')) return {};
  return { extraMetadata: { homepage: 'file:///usr/share/doc/remora/README.md' } };
}

export default (): Configuration => ({ ...signing(), ...homePage() });
