import { Argument, Option } from 'commander'

/** For a contract command that takes an XML Schema too. */
export const schemaArgument = (): Argument =>
  new Argument('<wsdl>', "URL or file of the WSDL or of an XML Schema, or a client's name in the config file")

export const repeatable = (flags: string, description: string): Option =>
  new Option(flags, `${description}; may be repeated`).argParser((text, earlier: string[] = []) => [...earlier, text])

export const schemaFlag = (): Option => repeatable('--schema <xsd>', 'load this XML Schema too')
