// The records of a zip file, as PKWARE's APPNOTE 4.3 defines them.

export const SIGNATURES = {
  local: 0x04034b50,
  central: 0x02014b50,
  end: 0x06054b50,
  zip64End: 0x06064b50,
  zip64Locator: 0x07064b50,
} as const;

/** The length of each record without its name, extra fields and comment. */
export const HEADER_BYTES = { local: 30, central: 46, end: 22, zip64End: 56, zip64Locator: 20 } as const;

export const METHODS = { stored: 0, deflated: 8 } as const;
