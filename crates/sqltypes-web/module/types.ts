/** A SQL Server type. `xml` is Binary XML. */
export type SqlType = "geography" | "geometry" | "hierarchyid" | "xml";

/** Bytes, such as a driver's `Buffer`, or text that spells them: hex, base64 and others. */
export type Value = Uint8Array | string;

export type TextFormat =
  | "wkt"
  | "ewkt"
  | "mssql-wkt"
  | "geojson"
  | "gml"
  | "svg"
  | "validity"
  | "path"
  | "parent"
  | "ltree"
  | "xml";
export type BinaryFormat = "wkb" | "ewkb" | "mssql-wkb";
export type NumberFormat = "x" | "y" | "srid" | "level";
export type Format = TextFormat | BinaryFormat | NumberFormat;

/** What `decode` gives for a format. */
export type Decoded<F extends Format> = F extends BinaryFormat
  ? Uint8Array
  : F extends NumberFormat
    ? number
    : string;

export interface Warnings {
  /** Hears of what did not stop a conversion. The default is `console.warn`. */
  onWarning?: (message: string) => void;
}

/** The changes to a shape that both `decode` and `encode` can make. */
export interface Reshaping {
  /** Replaces arcs with edges that stray this far at most: in metres, for geography. */
  linearize?: number;
  /** Makes each geography polygon the smaller side of its rings. */
  reorient?: boolean;
  /** Mends a shape that is not valid, as the server's `MakeValid` does. */
  makeValid?: boolean;
  /** Mends a shape that is not valid, and keeps only its polygons. */
  makeValidPolygons?: boolean;
}

export interface DecodeOptions<F extends Format = Format> extends Warnings, Reshaping {
  /** The default is `wkt`, `path` or `xml`. */
  to?: F;
  /** Drops Z and M. */
  xyOnly?: boolean;
  /** Cuts geography so that a flat map shows it rightly. */
  cutAntimeridian?: boolean;
  /** Indents XML. */
  pretty?: boolean;
  /** Writes characters that XML forbids as references. */
  lenient?: boolean;
}

export interface EncodeOptions extends Warnings, Reshaping {
  /** Needed only for `ltree`; the other formats are told apart. */
  from?: Exclude<Format, NumberFormat | "svg" | "validity" | "parent">;
  /** The default is the input's own, and else 4326 for geography and 0 for geometry. */
  srid?: number;
  /** Whether to work out the validity flag, as is the default, or to set or clear it unseen. */
  validity?: "check" | "valid" | "invalid";
}

/** The bytes from `start` up to `end` hold it, whole or in part. */
export interface Field {
  start: number;
  end: number;
  meaning: string;
}

export interface Inspection {
  bytes: Uint8Array;
  /** The fields up to the fault, if there is one. */
  fields: Field[];
  /** What is wrong, and where the bytes that no field explains start. */
  fault: { start: number; error: SqlTypesError } | null;
}

/** Bad input, or a wrong argument. */
export class SqlTypesError extends Error {
  override readonly name = "SqlTypesError";

  constructor(
    message: string,
    /** The name of a Rust `ErrorKind`, such as `Truncated`. */
    readonly kind: string,
    /** In bytes from 0; within text, in bytes of UTF-8. */
    readonly offset: number | null,
  ) {
    super(message);
  }
}
