import { XSD } from './contracts.js'

/** An XML Schema in the namespace urn:test, whose default namespace is XML Schema's. */
export const xsd = (content, attributes = 'targetNamespace="urn:test" elementFormDefault="qualified"') =>
  `<schema xmlns="${XSD}" xmlns:t="urn:test" xmlns:ds="http://www.w3.org/2000/09/xmldsig#" ${attributes}>${content}</schema>`

export const SIGNED = xsd(`<import namespace="http://www.w3.org/2000/09/xmldsig#"/>
  <element name="Bill"><complexType><sequence>
    <element name="data"><complexType><sequence><element name="sum" type="decimal"/></sequence><attribute name="Id" type="ID"/></complexType></element>
    <element ref="ds:Signature"/>
  </sequence></complexType></element>
  <element name="Batch"><complexType><sequence><element ref="t:Bill" maxOccurs="50"/></sequence></complexType></element>`)

/** One of most things that a schema can say. */
export const ORDERS = xsd(`
  <element name="Order"><annotation><documentation>What a buyer sends.</documentation></annotation><complexType>
    <sequence>
      <element name="placed" type="dateTime"/>
      <element name="buyer" type="t:Party"/>
      <element name="line" type="t:Line" maxOccurs="unbounded"/>
      <choice><element name="card" type="t:Code"/><element name="cash"><complexType/></element></choice>
      <sequence minOccurs="0"><element name="from" type="date"/><element name="to" type="date"/></sequence>
      <element name="tags" type="t:ArrayOfInt" minOccurs="0"/>
      <element name="rates" type="t:MapOfRate" minOccurs="0"/>
      <element name="prose" minOccurs="0"><complexType mixed="true"><sequence><element name="n" type="int" minOccurs="0"/></sequence></complexType></element>
      <element name="free" minOccurs="0"/>
      <element ref="t:remark" minOccurs="0"/>
      <element name="extra" minOccurs="0"><complexType><sequence><any namespace="##targetNamespace" maxOccurs="2"/></sequence></complexType></element>
    </sequence>
    <attribute name="version" type="string" fixed="1.0" use="required"/>
    <anyAttribute namespace="##targetNamespace"/>
  </complexType></element>
  <element name="Count" type="long"/>
  <element name="remark" type="string" abstract="true"/>
  <element name="note" type="t:Code" substitutionGroup="t:remark"/>
  <attribute name="rank" type="int"/>
  <simpleType name="Code"><restriction base="string"><pattern value="[A-Z]{3}"/></restriction></simpleType>
  <complexType name="Party"><all><element name="name" type="string"/><element name="age" type="int" nillable="true"/></all></complexType>
  <complexType name="Line">
    <sequence><element name="sku" type="t:Code"/><element name="quantity" type="positiveInteger"/><element name="photo" type="base64Binary" minOccurs="0"/></sequence>
    <attribute name="id" type="ID"/><attribute name="weight" type="double"/>
  </complexType>
  <complexType name="Gift"><complexContent><extension base="t:Line"><sequence><element name="wrap" type="boolean"/></sequence></extension></complexContent></complexType>
  <complexType name="ArrayOfInt"><sequence><element name="int" type="int" maxOccurs="3"/></sequence></complexType>
  <complexType name="MapOfRate"><sequence><element name="entry" minOccurs="0" maxOccurs="unbounded"><complexType><sequence>
    <element name="key" type="string"/><element name="value" type="int"/>
  </sequence></complexType></element></sequence></complexType>`)

export const line = (sku = 'ABC', quantity = 1, attributes = '') =>
  `<line${attributes}><sku>${sku}</sku><quantity>${quantity}</quantity></line>`

/** A valid order with one part on each line, from line 2 on. `parts` replace or add some. */
export const order = (parts = {}, attributes = 'version="1.0"') =>
  [
    `<Order xmlns="urn:test" xmlns:t="urn:test" xmlns:xsi="${XSD}-instance" xmlns:xsd="${XSD}" ${attributes}>`,
    ...Object.values({
      placed: '<placed>2024-05-17T09:30:00Z</placed>',
      buyer: '<buyer><name>Ana</name><age>30</age></buyer>',
      lines: line(),
      pay: '<cash/>',
      ...parts,
    }),
    '</Order>',
  ].join('\n')
