# Compiles Caller.cs against the WCF client that PowerShell ships, and calls each "binding=url".
$wcf = 'Primitives', 'Http' | ForEach-Object { Join-Path $PSHOME "System.ServiceModel.$_.dll" }
$wcf | ForEach-Object { Add-Type -Path $_ }
$references = $wcf + 'System.Runtime.Serialization.Primitives', 'System.Collections'
Add-Type -IgnoreWarnings -WarningAction SilentlyContinue -ReferencedAssemblies $references -Path (Join-Path $PSScriptRoot 'Caller.cs')
foreach ($target in $args) {
  $binding, $url = $target -split '=', 2
  [Shop.Caller]::Call($binding, $url)
}
