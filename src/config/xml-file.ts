import { refusal } from '../core/diagnostics.js';
import { readSmallFile } from '../core/read-file.js';
import { MalformedXml, readXml, type XmlElement } from '../formats/xml-reader.js';

/** The root element of a user's XML file. A malformed one is refused with its place. */
export function readXmlFile(file: string): XmlElement {
  try {
    return readXml(readSmallFile(file));
  } catch (thrown) {
    if (!(thrown instanceof MalformedXml)) throw thrown;
    throw refusal({
      code: 'xml-syntax',
      message: `This is not well-formed XML: ${thrown.message}.`,
      place: { file, line: thrown.line, column: thrown.column },
      fix: 'Close every tag, and write "&" as "&amp;" and "<" as "&lt;".',
    });
  }
}
