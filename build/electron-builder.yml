extends: file:build/installer/defaults.ts
appId: app.remora.desktop
directories:
  output: release
  buildResources: build/icons
icon: build/icons/icon.png

files:
  - dist
  # The bytecode is for the Node that built it, and not for Electron.
  - '!dist/chunks/*/*.bytecode'
  # The cap back end is compiled for one Node version, so the app ships only libpcap's.
  - '!node_modules/{cap,nan}{,/**}'
npmRebuild: false

# The capture helper and the `remora` command are processes of their own, and the probe is a worker thread: they and
# what they load need real files.
asarUnpack:
  - package.json
  - dist/**
  - node_modules/**

publish: null

linux:
  target: deb
  # `remora` is the npm package's command.
  executableName: remora-desktop
  category: Network;Monitor
  synopsis: Network analyzer and RMON probe
  maintainer: Remora maintainers
  extraResources: &command
    - from: build/installer/unix
      to: bin
  # Not for Windows, where they would replace the default program: see installer/windows.nsh.
  fileAssociations: &associations
    - ext: pcap
      name: Packet capture
      mimeType: application/vnd.tcpdump.pcap
      role: Viewer
      rank: Alternate
    - ext: pcapng
      name: Packet capture (pcapng)
      mimeType: application/x-pcapng
      role: Viewer
      rank: Alternate

deb:
  fpm:
    - build/installer/deb/remora=/usr/bin/remora
    - README.md=/usr/share/doc/remora/README.md
    - docs/=/usr/share/doc/remora/docs
  # Naming any dependency replaces electron-builder's own list, so Electron's are here too.
  depends:
    - libpcap0.8
    - libasound2
    - libatspi2.0-0
    - libgbm1
    - libgtk-3-0
    - libnotify4
    - libnss3
    - libsecret-1-0
    - libuuid1
    - libxss1
    - libxtst6
    - xdg-utils
  recommends:
    - pkexec | policykit-1
    - libayatana-appindicator3-1

mac:
  target: dmg
  category: public.app-category.utilities
  extraResources: *command
  fileAssociations: *associations

win:
  target: nsis
  extraResources:
    - from: build/installer/windows
      to: bin

nsis:
  oneClick: false
  include: build/installer/windows.nsh
  # It changes the PATH and the file types of all users.
  perMachine: true
  allowToChangeInstallationDirectory: true
