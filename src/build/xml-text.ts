const NAME_START =
  'A-Z_a-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD'
const NAME = new RegExp(`^[${NAME_START}][\\u0300-\\u036F${NAME_START}0-9.\\u00B7\\u203F\\u2040-]*$`)
const NOT_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu

export const isXmlName = (name: string): boolean => NAME.test(name)

export const withoutNonXml = (text: string): string => text.replace(NOT_XML, '')

// xmlbuilder2 leaves whatever looks like a reference as it is, so a user's `&amp;` would come back as `&`.
export const asText = (text: string): string => withoutNonXml(text).replaceAll('&', '&amp;')

// A reader turns literal tabs and line ends in an attribute into spaces.
export const asAttribute = (text: string): string =>
  asText(text).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`)
