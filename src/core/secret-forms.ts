/** Gives the text in base64, also as it appears inside a longer encoded text, where it can start at three offsets. */
function base64Forms(text: string): string[] {
  const bytes = Buffer.from(text);
  const embedded = [0, 1, 2].map((offset) =>
    Buffer.concat([Buffer.alloc(offset), bytes])
      .toString('base64')
      .slice(Math.ceil((offset * 8) / 6), Math.floor(((offset + bytes.length) * 8) / 6)),
  );
  return [bytes.toString('base64'), bytes.toString('base64url'), ...embedded];
}

/** The text as it is, and as URLs, JSON, XML, base64 and hexadecimal write it. */
export function encodedForms(text: string): string[] {
  const wellFormed = Buffer.from(text).toString();
  const percentEncoded = [
    encodeURIComponent(wellFormed),
    encodeURI(wellFormed),
    new URLSearchParams({ '': text }).toString().slice(1),
  ];
  const asXml = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const forms = [
    text,
    ...percentEncoded,
    ...percentEncoded.map((form) => form.replace(/%[0-9A-F]{2}/g, (sequence) => sequence.toLowerCase())),
    JSON.stringify(text).slice(1, -1),
    asXml,
    asXml.replaceAll('"', '&quot;'),
    Buffer.from(text).toString('latin1'),
    ...base64Forms(text),
    // A short run of hexadecimal digits could stand in any digest.
    ...(text.length >= 8 ? [Buffer.from(text).toString('hex')] : []),
  ];
  return [...new Set(forms)];
}
