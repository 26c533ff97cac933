appId: app.remora.desktop
directories:
  output: release
  buildResources: build/icons
icon: build/icons/icon.png

files:
  - dist
  # The cap back end is compiled for one Node version, so the app ships only libpcap's.
  - '!node_modules/{cap,nan}{,/**}'
npmRebuild: false

# The capture helper is a process of its own, and the probe a worker thread: they and what they load need real files.
asarUnpack:
  - package.json
  - dist/**
  - node_modules/{koffi,@koromix,lz4-napi,@antoniomuso,oui-data}/**

fileAssociations:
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

publish: null

linux:
  target: deb
  # `remora` is the npm package's command.
  executableName: remora-desktop
  category: Network;Monitor
  synopsis: Network analyzer and RMON probe
  maintainer: Remora maintainers

deb:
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

win:
  target: nsis

nsis:
  oneClick: false
  # File associations need an install for all users.
  perMachine: true
  allowToChangeInstallationDirectory: true
