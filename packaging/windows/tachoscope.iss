; Inno Setup 6. freeze.py defines Version and Frozen.
#define Window "{app}\tachoscope-window.exe"

[Setup]
AppId=Tachoscope
AppName=Tachoscope
AppVersion={#Version}
AppPublisher=The Tachoscope authors
DefaultDirName={autopf}\Tachoscope
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
LicenseFile={#Frozen}\_internal\LICENSE
UninstallDisplayIcon={#Window}
SolidCompression=yes

[InstallDelete]
; An older version's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Frozen}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Tachoscope"; Filename: "{#Window}"

[Registry]
Root: HKA; Subkey: "Software\Classes\.tacho"; ValueType: string; ValueData: "Tachoscope.review"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Tachoscope.review"; ValueType: string; ValueData: "Tachoscope review"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Tachoscope.review\DefaultIcon"; ValueType: string; ValueData: "{#Window},0"
Root: HKA; Subkey: "Software\Classes\Tachoscope.review\shell\open\command"; ValueType: string; ValueData: """{#Window}"" ""%1"""
Root: HKA; Subkey: "Software\Classes\.tachostudy"; ValueType: string; ValueData: "Tachoscope.study"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Tachoscope.study"; ValueType: string; ValueData: "Tachoscope study"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Tachoscope.study\DefaultIcon"; ValueType: string; ValueData: "{#Window},0"
Root: HKA; Subkey: "Software\Classes\Tachoscope.study\shell\open\command"; ValueType: string; ValueData: """{#Window}"" ""%1"""
