# What the Windows installer adds to electron-builder's own script: "Open with", and the remora command on the PATH.
!include LogicLib.nsh
!include WinMessages.nsh
!include WordFunc.nsh

!define REMORA_CLASS "Remora.Capture"
!define REMORA_ENVIRONMENT "SYSTEM\CurrentControlSet\Control\Session Manager\Environment"

# electron-builder's fileAssociations would make Remora the default, in Wireshark's place.
!macro remoraOffer extension formerClass
  WriteRegNone SHELL_CONTEXT "Software\Classes\${extension}\OpenWithProgids" "${REMORA_CLASS}"
  # Remora 0.1.0 did that, and its uninstaller leaves the default pointing at nothing.
  ReadRegStr $0 SHELL_CONTEXT "Software\Classes\${extension}" ""
  ${If} $0 == "${formerClass}"
    DeleteRegValue SHELL_CONTEXT "Software\Classes\${extension}" ""
  ${EndIf}
!macroend

# Takes our folder off the PATH, and then appends the given text.
!macro remoraSetPath addition
  ReadRegStr $0 HKLM "${REMORA_ENVIRONMENT}" "Path"
  StrLen $1 "$0;$INSTDIR\resources\bin;"
  IntOp $1 $1 + 1
  # A PATH that is too long for NSIS reads as empty or gets cut, and must not be written back.
  ${If} $0 != ""
  ${AndIf} $1 < ${NSIS_MAX_STRLEN}
    ${WordReplace} "$0;" ";$INSTDIR\resources\bin;" ";" "+" $0
    StrCpy $0 $0 -1
    WriteRegExpandStr HKLM "${REMORA_ENVIRONMENT}" "Path" "$0${addition}"
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
  ${EndIf}
!macroend

!macro remoraTellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

!macro customInstall
  WriteRegStr SHELL_CONTEXT "Software\Classes\${REMORA_CLASS}" "" "Packet capture"
  WriteRegStr SHELL_CONTEXT "Software\Classes\${REMORA_CLASS}\DefaultIcon" "" "$INSTDIR\${APP_EXECUTABLE_FILENAME},0"
  WriteRegStr SHELL_CONTEXT "Software\Classes\${REMORA_CLASS}\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  !insertmacro remoraOffer ".pcap" "Packet capture"
  !insertmacro remoraOffer ".pcapng" "Packet capture (pcapng)"
  !insertmacro remoraTellExplorer
  !insertmacro remoraSetPath ";$INSTDIR\resources\bin"
!macroend

!macro customUnInstall
  DeleteRegValue SHELL_CONTEXT "Software\Classes\.pcap\OpenWithProgids" "${REMORA_CLASS}"
  DeleteRegValue SHELL_CONTEXT "Software\Classes\.pcapng\OpenWithProgids" "${REMORA_CLASS}"
  DeleteRegKey SHELL_CONTEXT "Software\Classes\${REMORA_CLASS}"
  !insertmacro remoraTellExplorer
  !insertmacro remoraSetPath ""
!macroend
