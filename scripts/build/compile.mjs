import ts from 'typescript'

/** Checks src/, and writes a module and a declaration for each file into dist/. Gives the compiler's program. */
export function compile() {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} }
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', {}, host)
  const program = ts.createProgram(fileNames, options)
  const problems = [...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics]
  if (problems.length === 0) return program
  console.error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)))
  process.exit(1)
}
