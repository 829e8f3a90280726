// Only the command line and the workbench indent XML, so this stands apart from the libraries in a client's bundle.
exports.xmlParser = () => require('fast-xml-parser')
