import { refusal } from '../core/diagnostics.js';
import { readSmallFile } from '../core/read-file.js';
import { MalformedXml, readXml, type XmlElement } from '../formats/xml/reader.js';

/** The root element of a user's XML file. */
export const readXmlFile = (file: string): XmlElement => parseXmlOf(file, () => readXml(readSmallFile(file)));

/** Refuses a file that `parse` finds malformed, with the place. */
export function parseXmlOf<T>(file: string, parse: () => T): T {
  try {
    return parse();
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
