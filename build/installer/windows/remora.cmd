@echo off
rem The remora command of an installed app: the app's own Electron, running as Node.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\..\Remora.exe" "%~dp0..\app.asar.unpacked\dist\remora.js" %*
exit /b %errorlevel%
