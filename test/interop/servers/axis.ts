import { readdirSync } from 'node:fs'
import { folderWith, output, startProgram } from '../../support/resources.js'
import { NAMESPACE, once, workFolder } from './driver.js'

const JARS = [
  ...['axis', 'axis-jaxrpc', 'axis-saaj', 'commons-logging', 'commons-discovery', 'wsdl4j'],
  ...['javax.activation', 'javax.mail', 'servlet-api'],
  ...['server', 'servlet', 'util', 'http', 'io', 'security'].map((part) => `jetty9-${part}`),
]
const CLASS_PATH = [...JARS.map((jar) => `/usr/share/java/${jar}.jar`), 'out'].join(':')

// Axis wants each bean public, so in a file of its own, with a getter and a setter for each field.
const BEANS = {
  Address: { fields: { street: 'String', city: 'String' } },
  Person: { fields: { name: 'String', address: 'Address', tags: 'String[]' } },
  Nullable: { fields: { text: 'String', count: 'Integer' } },
  Animal: { fields: { name: 'String' } },
  Dog: { base: 'Animal', fields: { tricks: 'int' } },
  OutOfStock: { base: 'Exception', fields: { sku: 'String', left: 'int' } },
  Literals: {
    fields: {
      text: 'String',
      flag: 'boolean',
      ratio: 'double',
      big: 'long',
      price: 'java.math.BigDecimal',
      moment: 'java.util.Calendar',
      bytes: 'byte[]',
    },
  },
}

function beanSource(name, { base = 'Object', fields }) {
  const members = Object.entries(fields).map(([field, type]) => {
    const property = field[0].toUpperCase() + field.slice(1)
    return `${type} ${field};
      public ${type} get${property}() { return ${field}; }
      public void set${property}(${type} value) { ${field} = value; }`
  })
  return `package echo; public class ${name} extends ${base} { ${members.join('\n')} }`
}

const STYLES = {
  document: 'style="wrapped" use="literal"',
  rpc: 'style="rpc" use="literal"',
  'rpc-encoded': 'style="rpc" use="encoded"',
}

const deployment = (style, dotNetSoapEncFix) => `
<deployment xmlns="http://xml.apache.org/axis/wsdd/" xmlns:java="http://xml.apache.org/axis/wsdd/providers/java"
    xmlns:e="${NAMESPACE}" xmlns:xsd="http://www.w3.org/2001/XMLSchema">
  <globalConfiguration><parameter name="dotNetSoapEncFix" value="${dotNetSoapEncFix}"/></globalConfiguration>
  <transport name="http">
    <requestFlow><handler type="java:org.apache.axis.handlers.http.URLMapper"/></requestFlow>
  </transport>
  <service name="Echo" provider="java:RPC" ${STYLES[style]}>
    <namespace>${NAMESPACE}</namespace>
    <parameter name="wsdlTargetNamespace" value="${NAMESPACE}"/>
    <parameter name="className" value="echo.Echo"/>
    <parameter name="allowedMethods" value="*"/>
    <operation name="echoDate" returnType="xsd:date"><parameter name="value" type="xsd:date"/></operation>
    ${Object.keys(BEANS)
      .map((bean) => `<beanMapping qname="e:${bean}" languageSpecificType="java:echo.${bean}"/>`)
      .join('')}
    <typeMapping qname="e:Colour" type="java:echo.Colour" ${style === 'rpc-encoded' ? '' : 'encodingStyle=""'}
      serializer="org.apache.axis.encoding.ser.EnumSerializerFactory"
      deserializer="org.apache.axis.encoding.ser.EnumDeserializerFactory"/>
  </service>
</deployment>`

const built = once(async () => {
  const beans = Object.entries(BEANS).map(([name, bean]) => [`${name}.java`, beanSource(name, bean)])
  const cwd = workFolder('axis', Object.fromEntries(beans))
  // Axis reads the names of parameters from the class files, and fails on the newer way to join strings.
  await output('javac', ['-g', '-XDstringConcat=inline', '-cp', CLASS_PATH, '-d', 'out', ...readdirSync(cwd)], { cwd })
  return cwd
})

/** Starts Axis 1.4, and gives the URL of its WSDL. Without `dotNetSoapEncFix` it writes `soapenc:string` and its kin. */
export async function startAxis({ style = 'rpc-encoded', dotNetSoapEncFix = true } = {}) {
  const site = folderWith({ 'WEB-INF/server-config.wsdd': deployment(style, dotNetSoapEncFix) })
  const { url } = await startProgram('java', ['-XX:TieredStopAtLevel=1', '-cp', CLASS_PATH, 'Serve', site], {
    cwd: await built(),
  })
  return `${url}/axis/services/Echo?wsdl`
}
