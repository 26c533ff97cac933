# What needs Electron's runtime: the desktop test, the installer, and the installed app on the sample.
name: Desktop

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
            display: xvfb-run --auto-servernum
            app: /opt/Remora/remora-desktop
            command: /usr/bin/remora
          - os: macos-latest
            app: /Applications/Remora.app/Contents/MacOS/Remora
            command: /Applications/Remora.app/Contents/Resources/bin/remora
          - os: windows-latest
            app: C:/Program Files/Remora/Remora.exe
            command: C:/Program Files/Remora/resources/bin/remora.cmd
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      # A missing runtime or display then fails the desktop test, which would otherwise skip.
      REMORA_TEST_DESKTOP: 1
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - name: Install and build
        run: |
          npm ci --ignore-scripts
          node node_modules/electron/install.js
          npm run build

      - name: Let Electron make its sandbox, by the profile that doctor prints
        if: runner.os == 'Linux'
        run: |
          report=$(DISPLAY=none node dist/remora.js doctor || true)
          if grep -A1 'abi <' <<<"$report" >"$RUNNER_TEMP/profile"; then
            sudo cp "$RUNNER_TEMP/profile" /etc/apparmor.d/remora-electron
            sudo apparmor_parser --replace /etc/apparmor.d/remora-electron
          fi

      - name: Test the app of the clone
        run: ${{ matrix.display }} npx playwright test test/e2e/desktop.spec.ts

      - name: Build the installer
        run: npm run package
        env:
          # The signature is ad hoc, so there is no secret to keep from a pull request.
          CSC_FOR_PULL_REQUEST: true

      - name: Install the deb
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes ./release/*.deb
      - name: Install from the dmg
        if: runner.os == 'macOS'
        run: |
          hdiutil attach release/*.dmg -mountpoint "$RUNNER_TEMP/dmg"
          ditto "$RUNNER_TEMP/dmg/Remora.app" /Applications/Remora.app
          codesign --verify --deep --strict /Applications/Remora.app
      - name: Run the Windows installer
        if: runner.os == 'Windows'
        shell: pwsh
        run: Start-Process -Wait -FilePath (Get-Item release/*.exe).FullName -ArgumentList /S

      - name: Test the installed app
        run: ${{ matrix.display }} npx playwright test test/e2e/desktop.spec.ts
        env:
          REMORA_TEST_APP: ${{ matrix.app }}
      - name: Run the installed command
        shell: pwsh
        run: "& '${{ matrix.command }}' interfaces"

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: remora-${{ matrix.os }}
          path: |
            release/*.deb
            release/*.dmg
            release/*.exe
            test-results
